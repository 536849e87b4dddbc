"""Answers `show`: prints the traced rule, and compares the printed text with the function on some points."""

from collections.abc import Collection
from itertools import islice

from ..model import clock, limits
from ..model.errors import Undecided
from ..model.finding import Finding, Verdict
from ..model.numbers import Profile
from ..model.outcome import Draw
from ..printing.rule import Rule, TooLarge
from ..printing.running import CompiledRule, Misprint
from ..printing.sizes import open_sizes
from ..printing.source import source
from ..symbolic.paths import Untraceable
from ..symbolic.program import Program
from ..symbolic.valuation import Valuation
from .all_sizes.problem import FixedMProblem
from .every_m.problem import EveryMProblem
from .faithfulness import Sample, point_of
from .problem import FixedSizeProblem
from .rules import AnyProblem, as_outward, game_parts, parameters_taken, scope_of
from .samples import quick_profiles, search_profiles

_BUDGET = 300_000  # the most addends that a printed rule may have
_FURTHER_PROFILES, _SIZES_OF_A_CHAIN, _PROFILES_PER_SIZE = 100, 15, 4
_MOST_AGENTS = 5_000  # beyond this, only the first few points are run


def show(problem: AnyProblem, roles: Collection[str], saved: bool) -> Finding:
    """Returns a finding whose details hold the printed rule. `roles` are the game's functions to print with it.

    With `saved`, the details also have the text of a `file`, or under `unsaved` the reason why there is none.
    """
    rule = _rule(problem, roles)
    try:
        text = source(rule, _BUDGET)
        file = source(rule, _BUDGET, saved=True) if saved and not open_sizes(rule.scope) else None
    except TooLarge:
        raise Undecided(f"the rule is too long to print: it has more than {_BUDGET:,} terms") from None
    try:
        printed = CompiledRule(rule, file or text)
        if isinstance(problem, EveryMProblem):
            points, reach = _compare_chain(problem, printed), ""
        else:
            program = problem.encoding().program
            points = _compare_program(problem, program, printed)
            reach = f", which reach its {len(program.paths):,} paths" if len(program.paths) > 1 else ""
    except (Misprint, ArithmeticError, LookupError, NameError, SyntaxError, TypeError) as fault:
        return Finding(Verdict.ERROR, f"the rule cannot be printed faithfully, which is a fault of this tool: {fault}")
    reason = f"the rule agrees with the function on the {points:,} points that were run{reach}"
    details: dict[str, object] = {"rule": text, "points": points}
    if saved:
        details |= {"file": file} if file else {"unsaved": f"a setting does not tell {', '.join(rule.scope.names)}"}
    remarks = ("The function fails on every profile.",) if always_fails(problem) else ()
    return Finding(Verdict.PROVED, f"{reason}; this speaks of those points only", remarks=remarks, details=details)


def always_fails(problem: AnyProblem) -> bool:
    """Returns whether the traced function fails on every path."""
    return isinstance(problem.trusted_trace, Program) and not problem.trusted_trace.draws


def _rule(problem: AnyProblem, roles: Collection[str]) -> Rule:
    try:
        if isinstance(problem, EveryMProblem):
            problem.smallest().encoding()  # so that a refusal is reported as such
            chain = as_outward(problem.chain())
            problem.require_exact_steps()
            return Rule(scope_of(problem), chain, {}, tuple(game_parts(problem.terms, roles)))
        program, taken = problem.encoding().program, parameters_taken(problem.parameters, problem.mechanism.params)
        return Rule(scope_of(problem), program, taken, tuple(game_parts(problem.terms, roles)))
    except (Untraceable, Undecided) as obstacle:
        raise Undecided(f"the provers get no rule, because {obstacle}") from None


def _compare_program(problem: FixedSizeProblem | FixedMProblem, program: Program, printed: CompiledRule) -> int:
    """Compares the function with the trace, and the trace with the text. Returns on how many points."""
    seen: set[object] = set()

    def compare(sample: Sample) -> None:
        if difference := problem.disagreement(program, sample):
            raise problem.distrust(difference)
        printed.require_faithful(program, sample.setting, sample.profile, point_of(sample.profile, sample.variables))
        seen.add((sample.setting, sample.profile, sample.values))

    def visit(profile: Profile) -> bool:
        for values in islice(problem.parameters.samples(profile), 1):
            compare(Sample(problem.setting, profile, {}, values))
        return False

    for sample in problem.samples(program):
        compare(sample)
    if isinstance(problem, FixedSizeProblem) and problem.setting.n <= _MOST_AGENTS:
        search_profiles(problem.setting, _FURTHER_PROFILES, visit)
    problem.require_pure()
    return len(seen)


def _compare_chain(problem: EveryMProblem, printed: CompiledRule) -> int:
    """Compares the function with the text, at the smallest sizes. Returns on how many points."""
    points = 0
    for sizes in problem.region.first(_SIZES_OF_A_CHAIN):
        n = Valuation(sizes).whole(problem.symbolic_setting.n)
        if points and (sizes["m"] > limits.FACILITIES or n > _MOST_AGENTS):
            break
        setting = problem.family.at(sizes)
        one = FixedSizeProblem(problem.mechanism, setting, problem.game)
        for profile in dict.fromkeys(quick_profiles(setting, _PROFILES_PER_SIZE)):
            clock.check()
            real = {Draw(each.probability, each.locations, None) for each in one.run(profile).allocations}
            if printed.outcome(setting, profile, Valuation(sizes)) != real:
                raise Untraceable(f"at {setting} the function returns one outcome, and its rule another")
            points += 1
    problem.require_pure()
    return points
