import subprocess
import sys

CLAIM = '[[claim]]\nid = "honest"\nmechanism = "rule.py:f"\nproperty = "truthful"\nsetting = { n = "2..3" }\n'
RULE = "def f(x):\n    return (min(x) + 0 * max(x)) / (1 + 0)\n"


def run_pytest(pytester, *flags):
    return pytester.runpytest_subprocess("-p", "no:hypothesispytest", "-p", "no:xdist", *flags)


def test_a_one_character_change_fails_with_the_witness(pytester):
    pytester.makefile(".claims.toml", rule=CLAIM)
    pytester.makepyfile(rule=RULE)
    run_pytest(pytester).assert_outcomes(passed=1)
    pytester.makepyfile(rule=RULE.replace("0 * max", "1 * max"))
    outcome = run_pytest(pytester)
    outcome.assert_outcomes(failed=1)
    outcome.stdout.fnmatch_lines(["*the agent at * reports * and its cost falls*", "*cflp-verify run rule.py:f*"])


def test_an_empty_file_an_empty_range_and_a_time_out_fail(pytester):
    pytester.makefile(".claims.toml", empty="", backwards=CLAIM.replace("2..3", "3..2"), slow=CLAIM)
    pytester.makepyfile(rule="def f(x):\n    while True: pass\n")
    run_pytest(pytester, "--cflp-timeout", "0.5").assert_outcomes(failed=3)


def test_the_plugin_imports_no_engine():
    script = "import sys, cflp_verify.pytest_plugin; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    ours = {name for name in loaded.split() if name.startswith(("cflp", "z3", "sympy"))}
    assert ours == {"cflp_verify", "cflp_verify.pytest_plugin", "cflp_verify.version"}
