"""A class's file, with what the user has said about it and how far it was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

from noisygate.formats.answers import (
    AnswersLayout,
    AnswerStream,
    ClassAnswers,
    Options,
    lay_out,
    pass_mark_in,
)
from noisygate.formats.answers.chosen_roles import ID
from noisygate.formats.answers.new_questions import NewQuestion, new_questions
from noisygate.formats.answers.reading import Progress
from noisygate.formats.answers.roles import ATTEMPTS, BLANKS, MATCHES, Role
from noisygate.formats.answers.scales import Scale
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.tables.roles import splits
from noisygate.model import Model, Question
from noisygate.ui.core.upload import Upload

# A platform counts a skipped question as 0, and its users expect the same here.
_AT_FIRST = Options(blank="skipped")
_CHOICES = {"blank": BLANKS, "attempt": ATTEMPTS, "match": MATCHES}


@dataclass
class ClassUpload(Upload[ClassAnswers | None]):
    """`choices` and `roles` place the table and its cells, and `options` has all the rest."""

    options: Options = _AT_FIRST
    layout: AnswersLayout | None = None
    scales: list[Scale] = field(default_factory=list)
    asked: ChoiceNeededError | None = None
    """What stops a table whose rows and columns have their roles."""
    total: int | None = None
    """The column of totals that the marks were held against."""
    new: list[NewQuestion] = field(default_factory=list)
    """The file's questions, while the model has none."""
    shows_table: bool = False
    key_problem: str = ""
    """Why the last file with a key was not taken."""
    readings: int = 0
    borrowed: dict[str, Decimal] = field(default_factory=dict)
    """Full marks that nothing states, and that a parallel class shows to be above the best mark here."""

    @property
    def is_arranged(self) -> bool:
        return super().is_arranged or self.options != _AT_FIRST

    def depends_on(self, model: Model) -> object:
        names = [(item.id, item.label) for item in (*model.questions, *model.graded)]
        return self.options, self.borrowed, self.roles, names, [graded.steps for graded in model.graded]

    def is_read_for(self, model: Model) -> bool:
        return self._read_with == (self.choices, self.depends_on(model))

    def refreshed(self, model: Model, progress: Progress | None = None) -> Self:
        self.read(lambda **choices: self._answers(model, choices, progress), self.depends_on(model))
        return self

    def draft(self) -> Self:
        """A copy for a job to read, while commands go on changing this one."""
        return replace(self, questions=dict(self.questions), choices=dict(self.choices))

    def take_reading(self, draft: Self) -> None:
        self.content, self.problem, self._read_with = draft.content, draft.problem, draft._read_with
        self.layout, self.scales, self.asked, self.new = draft.layout, draft.scales, draft.asked, draft.new
        self.questions = dict(draft.questions)
        self.total = draft.total
        self.readings += 1

    @property
    def stated(self) -> dict[str, Decimal]:
        """The full marks that the file or the user gives."""
        full = self.layout.full if self.layout else {}
        return {question: marks for question, marks in full.items() if question not in self.borrowed}

    def borrow(self, best: Mapping[str, Decimal], stated: Mapping[str, Decimal]) -> None:
        """From the parallel classes. Beside stated marks, a column of 1 and 0 may be right and wrong."""
        own, borrowed = self.stated, {}
        for scale in self.scales:
            question, shares = scale.question, scale.shares
            if question in own or (question not in self.borrowed and any(mark.full for mark in shares)):
                continue
            highest = max((mark.points for mark in shares), default=0)
            lent = stated[question] if highest > 1 and question in stated else best.get(question, Decimal(0))
            if lent > highest and (question in self.borrowed or lent > scale.full):
                borrowed[question] = lent
        self.borrowed = borrowed

    def gradable(self, model: Model) -> list[Scale]:
        """The questions with partial credit that could have a step for each mark."""
        ordinary = {item.id for item in model.items if isinstance(item, Question)}
        return [scale for scale in self.scales if scale.needs_pass_mark and scale.question in ordinary]

    def needs_table(self) -> bool:
        """Whether what is in the way can only be settled on the file's own cells."""
        return self.content is None and not (self.asked and self.asked.option in ("pass_mark", "match"))

    def change(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)

    def arrange(self, option: str, value: str) -> None:
        if value in _CHOICES.get(option, ()):
            self.change(**{option: value})
        elif option == "pass_mark":
            self.change(pass_mark=pass_mark_in(value))
        elif option == "missing":
            self.options = self.options.following(option, value)
        elif option == "by_position":
            self.change(by_position=value != "no")
            self.shows_table = True
        elif option == "table":
            self.shows_table = value == "shown"
        elif option == "afresh":
            self.options = _AT_FIRST
        elif option == "role" and self.layout:
            self.shows_table |= self.content is None
            if value.endswith(f"={Role.CLASS}"):
                self.roles = tuple(each for each in self.roles if not each.endswith(f"={Role.CLASS}"))
            # These roles can take several columns, so those that were found keep theirs.
            for role in (Role.NAME, Role.QUESTION, Role.ORDER):
                for at in self.layout.having(role) if value.endswith(f"={role}") else ():
                    super().arrange(option, f"{self.layout.table.column_place(at)}={role}")
        super().arrange(option, value)

    def roles_for(self, model: Model) -> list[str]:
        """A question that was given a column may since have been deleted."""
        ids = {item.id for item in (*model.questions, *model.graded)}
        return [
            role
            for role in self.roles
            if not (text := role.partition(f"={ID}")[2])
            or text in ids
            or any(map(ids.issuperset, splits(text, ":")))
        ]

    def _answers(
        self, model: Model, choices: dict[str, Any], progress: Progress | None
    ) -> ClassAnswers | None:
        self.layout, self.scales, self.asked, self.new, self.total = None, [], None, [], None
        options = replace(
            self.options, role=self.roles_for(model), full=self.borrowed | dict(self.options.full), **choices
        )
        self.layout = lay_out(self.data, self.name, model, options)
        if not model.questions:
            self.new = new_questions(self.layout)
            return None
        stream = AnswerStream(self.layout)
        try:
            return stream.whole(progress)
        except ChoiceNeededError as asked:
            self.asked = asked
            return None
        finally:
            self.layout, self.scales, self.total = stream.layout, stream.scales, stream.total
