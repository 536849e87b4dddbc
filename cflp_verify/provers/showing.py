"""Whether the rule, as it is printed, agrees with the function on some points."""

from collections.abc import Collection
from itertools import islice

from ..model import clock, limits
from ..model.errors import Undecided
from ..model.finding import Finding, Verdict
from ..model.numbers import Profile
from ..model.outcome import Draw
from ..printing.rule import Rule, TooLarge
from ..printing.running import Misprint, Printed
from ..printing.sizes import open_sizes
from ..printing.source import source
from ..symbolic.paths import Untraceable
from ..symbolic.program import Program
from ..symbolic.valuation import Valuation
from .all_sizes.subject import FamilySubject
from .chains.subject import WideSubject
from .faithfulness import point_of
from .rules import AnySubject, as_outward, game_parts, parameters_taken, scope_of
from .samples import quick_profiles, search_profiles
from .subject import Sample, Subject

_BUDGET = 300_000  # addends
_FURTHER_PROFILES, _SIZES_OF_A_CHAIN, _PROFILES_PER_SIZE = 100, 15, 4
_MOST_AGENTS = 5_000  # beyond this, only the first few points are run


def show(subject: AnySubject, roles: Collection[str], saved: bool) -> Finding:
    """`roles` are the game's functions to print. With `saved`, the details have `file`, or why it is `unsaved`."""
    rule = _rule(subject, roles)
    try:
        text = source(rule, _BUDGET)
        file = source(rule, _BUDGET, saved=True) if saved and not open_sizes(rule.scope) else None
    except TooLarge:
        raise Undecided(f"the rule is too long to print: it has more than {_BUDGET:,} terms") from None
    try:
        printed = Printed(rule, file or text)
        if isinstance(subject, WideSubject):
            points, reach = _compare_chain(subject, printed), ""
        else:
            program = subject.encoding().program
            points = _compare_program(subject, program, printed)
            reach = f", which reach its {len(program.paths):,} paths" if program.paths[1:] else ""
    except (Misprint, ArithmeticError, LookupError, NameError, SyntaxError, TypeError) as fault:
        return Finding(Verdict.ERROR, f"the rule cannot be printed faithfully, which is a fault of this tool: {fault}")
    reason = f"the rule agrees with the function on the {points:,} points that were run{reach}"
    details: dict[str, object] = {"rule": text, "points": points}
    if saved:
        details |= {"file": file} if file else {"unsaved": f"a setting does not tell {', '.join(rule.scope.names)}"}
    remarks = ("The function fails on every profile.",) if always_fails(subject) else ()
    return Finding(Verdict.PROVED, f"{reason}; this speaks of those points only", remarks=remarks, details=details)


def always_fails(subject: AnySubject) -> bool:
    return isinstance(subject.trusted_trace, Program) and not subject.trusted_trace.draws


def _rule(subject: AnySubject, roles: Collection[str]) -> Rule:
    try:
        if isinstance(subject, WideSubject):
            subject.smallest().encoding()  # so that a refusal is reported as such
            chain = as_outward(subject.chain())
            subject.require_exact_steps()
            return Rule(scope_of(subject), chain, {}, tuple(game_parts(subject.terms, roles)))
        program, taken = subject.encoding().program, parameters_taken(subject.parameters, subject.mechanism.params)
        return Rule(scope_of(subject), program, taken, tuple(game_parts(subject.terms, roles)))
    except (Untraceable, Undecided) as obstacle:
        raise Undecided(f"the provers get no rule, because {obstacle}") from None


def _compare_program(subject: Subject | FamilySubject, program: Program, printed: Printed) -> int:
    """The function against the trace, and the trace against the text. Returns on how many points."""
    seen: set[object] = set()

    def compare(sample: Sample) -> None:
        if difference := subject.disagreement(program, sample):
            raise subject.distrust(difference)
        printed.require_faithful(program, sample.setting, sample.profile, point_of(sample.profile, sample.variables))
        seen.add((sample.setting, sample.profile, sample.values))

    def visit(profile: Profile) -> bool:
        for values in islice(subject.parameters.samples(profile), 1):
            compare(Sample(subject.setting, profile, {}, values))
        return False

    for sample in subject.samples(program):
        compare(sample)
    if isinstance(subject, Subject) and subject.setting.n <= _MOST_AGENTS:
        search_profiles(subject.setting, _FURTHER_PROFILES, visit)
    subject.require_pure()
    return len(seen)


def _compare_chain(subject: WideSubject, printed: Printed) -> int:
    """The function against the text, at the smallest sizes. Returns on how many points."""
    points = 0
    for sizes in subject.region.first(_SIZES_OF_A_CHAIN):
        if points and (sizes["m"] > limits.FACILITIES or Valuation(sizes).whole(subject.frame.n) > _MOST_AGENTS):
            break
        setting = subject.family.at(sizes)
        one = Subject(subject.mechanism, setting, subject.game)
        for profile in dict.fromkeys(quick_profiles(setting, _PROFILES_PER_SIZE)):
            clock.check()
            real = {Draw(each.probability, each.locations, None) for each in one.run(profile).allocations}
            if printed.outcome(setting, profile, Valuation(sizes)) != real:
                raise Untraceable(f"at {setting} the function returns one outcome, and its rule another")
            points += 1
    subject.require_pure()
    return points
