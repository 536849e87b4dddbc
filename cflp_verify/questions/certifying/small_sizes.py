"""Chooses the small sizes at which a result is certified, where it has no certificate for all its sizes."""

from collections.abc import Mapping
from dataclasses import replace

from ...provers.all_sizes.problem import family_setting
from ...provers.every_m.problem import every_m_region
from ...sizes.every_m import EveryMFamily
from ...sizes.expression import constant
from ...sizes.family import Family
from ...sizes.region import Region, Sizes, size_variable
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..question import Scope
from ..requests import Request


def narrowed(request: Request, scope: Scope, sizes: Mapping[str, int]) -> Request:
    """Return the request for a part of its scope, in which these symbolic sizes have become numbers."""
    question = request.question
    if question.formula:
        numbers = {name: constant(value) for name, value in sizes.items()}
        question = replace(question, formula=question.formula.replacing(numbers))
    return replace(request, scope=scope, question=question)


def small_requests(request: Request, index: int) -> list[Request]:
    """Return the requests to try, the strongest first, for the family's smallest sizes, its next ones, and so on."""
    family = request.scope
    if isinstance(family, EveryMFamily):
        region, k = every_m_region(family)
        m = size_variable("m")
        if (sizes := _sizes_in_turn(region, [m > 1, k > 1], m, index)) is None:
            return []
        one_setting = narrowed(request, family.at(sizes), sizes)
        if len(sizes) == 1:
            return [one_setting]
        return [narrowed(request, family.with_facilities(sizes["m"]), {"m": sizes["m"]}), one_setting]
    assert isinstance(family, Family)
    region, setting = family_setting(family)
    sizes = _sizes_in_turn(region, [setting.n > family.m], setting.n, index)
    return [] if sizes is None else [narrowed(request, family.at(sizes), sizes)]


def _sizes_in_turn(region: Region, telling: list[Formula], growing: Term, index: int) -> Sizes | None:
    """Return the smallest sizes at which `growing` has its value of this index, counted from the least.

    Only sizes that meet the `telling` conditions count, if there are any such. At the others every agent may have a
    facility of its own, and a certificate would say little.
    """
    for condition in telling:
        if region.point([condition]) is not None:
            region = region.within(condition)
    region = replace(region, measure=growing)
    for _ in range(index):
        if (sizes := region.smallest()) is None:
            return None
        region = region.within(growing > Valuation(sizes).whole(growing))
    return region.smallest()
