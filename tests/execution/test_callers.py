"""A verdict does not depend on who calls, or on how the worker starts."""

import cProfile
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from hypothesis import given, settings
from hypothesis import strategies as st

from cflp_verify import check, lower_bound
from cflp_verify.model.errors import Undecided

SCRIPT = """
import sys
import helper
from cflp_verify import check

def prints(x):
    print(f"the first report is {x[0]}")
    return helper.blend(x)

if __name__ == "__main__":
    helper.WEIGHT = 1
    results = [check(prints, n=3, properties="truthful").to_json()]
    sys.platform = "darwin"
    results.append(check(prints, n=3, properties="truthful").to_json())
    print(results[0] == results[1], results[0]["results"][0]["verdict"])
"""
HELPER = "WEIGHT = 0.5\ndef blend(x):\n    return WEIGHT * min(x) + (1 - WEIGHT) * max(x)\n"
LOCK = threading.Lock()


def hashes(x):
    return min(dict.fromkeys(x))


def test_threads_may_check_at_once():
    with ThreadPoolExecutor(4) as pool:
        verdicts = list(pool.map(lambda name: check(name, n="2..4").verdict, ["median", "mean"] * 8))
    assert verdicts == ["proved", "refuted"] * 8


def test_under_a_profiler():
    assert cProfile.Profile().runcall(check, "median", n=3)


@settings(max_examples=2)
@given(st.integers(2, 3))
def test_inside_a_hypothesis_test(n):
    assert check(hashes, n=n, properties="truthful")[0].details["profiles_tried"] > 50


def test_an_assert_that_pytest_rewrote():
    def asserts(x, q=None):
        assert q is None
        return min(x) if all(report < report + 1 for report in x) else q

    def compares_reports(x):
        assert min(x) is not x[0] or x[0] <= x[1]
        return min(x)

    assert check(asserts, n=3)
    assert check(compares_reports, n=2).verdict == "unknown"


def test_a_spawned_worker_sees_what_a_forked_one_sees(write):
    write("helper.py", HELPER)
    done = subprocess.run([sys.executable, write("script.py", SCRIPT)], capture_output=True, text=True)
    assert done.stdout == "True proved\n", done.stderr


def test_a_global_that_cannot_be_sent_is_named(monkeypatch):
    def mentions_a_lock(x):
        return min(x) if LOCK else 0

    monkeypatch.setattr(sys, "platform", "darwin")
    results = check([mentions_a_lock, "median"], n=2, properties="truthful")
    assert [result.verdict for result in results] == ["error", "proved"]
    assert "`LOCK`" in results.reason


def test_a_caller_who_has_used_highs_can_search_for_lotteries():
    script = """
import highspy, cflp_verify
def solve():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 4)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk
print(solve(), cflp_verify.lower_bound(n=2, cost="max", at_least="3/2", randomized=True, timeout=60).verdict, solve())
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "True proved True\n"


def test_a_search_names_what_stopped_it_before_its_time_ran_out(monkeypatch):
    def fails(_program):
        raise Undecided("HiGHS did not solve the linear program")

    monkeypatch.setattr("cflp_verify.lower_bounds.lotteries.programs.LotteryProgram.solve", fails)
    results = lower_bound(n=2, cost="max", at_least="3/2", randomized=True, timeout=4)
    assert "stopped because HiGHS did not solve" in results.reason
