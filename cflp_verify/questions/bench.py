"""Inside a worker: the functions in one scope, with the traces that its questions share."""

from typing import TypeVar, cast

from ..closed_forms.statements import Statement
from ..model.finding import Listing
from ..provers.all_sizes.subject import FamilySubject
from ..provers.chains.subject import WideSubject
from ..provers.rules import AnySubject
from ..provers.subject import Subject
from ..sizes.family import Family
from ..sizes.wide import WideFamily
from ..tracing.function import UserFunction
from .cast import Cast
from .requests import Request

Used = TypeVar("Used", bound=AnySubject)


class Bench:
    """`request` is the one that is being answered."""

    def __init__(self, request: Request, functions: Cast) -> None:
        self.request, self.scope, self.cast = request, request.scope, functions
        self._subjects: dict[object, Subject | FamilySubject] = {}
        self._wide: dict[object, WideSubject] = {}
        self.listings: dict[object, Listing] = {}
        self.used: dict[AnySubject, None] = {}  # for this request: one for each way of giving the reports
        self.rules_shown: list[str] = []  # likewise

    def turn_to(self, request: Request) -> None:
        self.request, self.used, self.rules_shown = request, {}, []

    def _scored(self, subject: Used) -> Used:
        question = self.request.question
        if question.scored and question.objective:
            subject = cast(
                Used, subject.scored_by(self.cast.function("objective", question.objective), question.additive)
            )
        self.used[subject] = None
        return subject

    def traced(self, function: UserFunction) -> Subject | FamilySubject:
        key, scope = (function, function.reading), self.scope
        assert not isinstance(scope, Statement | WideFamily)
        if key not in self._subjects:
            game, direct = self.cast.game, self.request.direct
            self._subjects[key] = (
                FamilySubject(function, scope, game)
                if isinstance(scope, Family)
                else Subject(function, scope, game, direct)
            )
        return self._scored(self._subjects[key])

    @property
    def subject(self) -> Subject:
        return cast(Subject, self.traced(self.cast.first))

    @property
    def family(self) -> FamilySubject:
        return cast(FamilySubject, self.traced(self.cast.first))

    @property
    def wide(self) -> WideSubject:
        function = self.cast.first
        if function.reading not in self._wide:
            self._wide[function.reading] = WideSubject(function, cast(WideFamily, self.scope), self.cast.game)
        return self._scored(self._wide[function.reading])
