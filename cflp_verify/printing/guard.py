"""Writing the function with which a saved rule refuses every setting but its own."""

from .expressions import PrintedExpression, compare, entry, joined, make, name, number
from .layout import definitions
from .python import INDENT, Writer, literal
from .rule import RuleScope
from .sizes import learn_sizes, size_tests
from .vocabulary import Vocabulary

GUARD = "require_setting"


def guard_lines(scope: RuleScope) -> list[str]:
    """Return the function's lines. It tests the setting's shape first, since reading the sizes depends on that."""
    vocabulary = Vocabulary(scope, ascending=True)
    only = vocabulary.fresh("only")
    learn_sizes(scope, vocabulary)
    sizes = size_tests(scope, vocabulary)
    preamble, names = definitions(sizes)

    def require(tests: list[PrintedExpression]) -> list[str]:
        return Writer(names).lines("setting.require(", joined("and", tests), f", {only})", INDENT) if tests else []

    sentence = f"{INDENT}{only} = {literal(f'this rule was saved for {scope.words}.')}"
    return [
        f"def {GUARD}(setting):",
        sentence,
        *require(_shape_tests(scope)),
        *require(_domain_and_site_tests(scope)),
        *preamble,
        *require(sizes),
    ]


def _shape_tests(scope: RuleScope) -> list[PrintedExpression]:
    m = compare(name("setting.m"), "==", number(scope.m.constant))
    capacitated = name("setting.capacitated" if scope.capacities else "not setting.capacitated")
    return [m if scope.m.is_constant else name("setting.in_equal_blocks"), capacitated]


def _domain_and_site_tests(scope: RuleScope) -> list[PrintedExpression]:
    domain, sites = name("setting.domain"), name("setting.sites")
    ends = make("tuple", tuple(map(number, scope.domain or ())))
    tests = [compare(domain, "==", ends) if scope.domain else name("setting.domain is None")]
    tests.append(name(f"len(setting.sites) == {len(scope.sites)}" if scope.sites else "not setting.sites"))
    fixed = [(index, site.constant) for index, site in enumerate(scope.sites) if site.is_constant]
    return tests + [compare(entry(sites, index), "==", number(site)) for index, site in fixed]
