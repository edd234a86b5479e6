"""What the user is looking at and trying out. It is no part of the model; only the browser's tab keeps it."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool

from noisygate.analysis.typical_learners import Typical
from noisygate.errors import ModelError
from noisygate.model import Answers, Floor, Leak, Model, Parameter
from noisygate.model.marks import of_first_mark

Percent = Annotated[float, Field(ge=0, le=100)]
Marks = Annotated[int, Field(strict=True, ge=0)]


class View(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    selected: Parameter | None = None
    """In the editor. A Prior stands for its skill, a Leak for its question, a Lambda for its link."""
    partner: str | None = None
    """The question or skill at the other end of the selection's curve."""
    step: str | None = None
    """The skill or question that the interview is at."""

    answers: dict[str, StrictBool | Marks] = {}
    """Right or wrong, or the marks of a graded question."""
    learner: str = ""
    """Whose answers these are, if they come unchanged from a class."""
    typical: Typical | None = None
    """Which typical learner's answers these are, if they are unchanged."""
    is_untried: bool = True
    """Until answers are first marked or cleared, Sensitivity may choose some."""
    skill: str | None = None
    other_skills: dict[str, Literal[True]] = {}
    varied: Parameter | None = None
    suggested: Parameter | None = None
    """Varied until the user chooses a number. It is remembered, so that it stays put as its slider moves."""
    shows_overview: bool = False
    shows_every_number: bool = False
    shows_ability: bool = False
    """Whether every number includes those of the general ability, which nobody drew."""
    spread: Percent = 5
    threshold: Percent = 80
    target: Annotated[Percent | None, BeforeValidator(lambda typed: None if typed == "" else typed)] = None
    shows_enough: bool = False
    """Whether the quick sheet has been asked if its numbers are enough."""
    is_patient: bool = False
    """Whether the review may simulate for longer."""

    searches: dict[str, str] = {}
    pages: dict[str, int] = {}
    """Each long list has a name, under which these two hold its search text and its page."""

    def changed(self, changes: dict[str, Any]) -> "View":
        """A mapping in `changes` is merged into the one here, and None removes an entry from it."""
        fields = dict(self)
        if "answers" in changes:
            fields |= {"learner": "", "typical": None, "is_untried": False}
        # Both hold for one skill and one set of answers.
        if "skill" in changes or "answers" in changes:
            fields |= {"target": None, "suggested": None}
        fields |= changes
        for name in ("answers", "other_skills", "searches", "pages"):
            if isinstance(changes.get(name), dict):
                merged = getattr(self, name) | changes[name]
                fields[name] = {key: value for key, value in merged.items() if value is not None}
        return View.model_validate(fields)

    def fitted_to(self, model: Model) -> "View":
        """Without whatever the model no longer has."""
        skills = dict.fromkeys(skill.id for skill in model.reported_skills)
        answers = _still_valid(model, self.answers)
        is_whole = len(answers) == len(self.answers)
        lacked = self.typical and self.typical.lacks
        is_typical = is_whole and len(answers) == len(model.items) and (not lacked or lacked in skills)
        fields = {
            "selected": _if_present(model, self.selected),
            "varied": _if_present(model, self.varied),
            "suggested": _if_present(model, self.suggested),
            "answers": _with_marks_for_steps(model, answers),
            "learner": self.learner if is_whole else "",
            "typical": self.typical if is_typical else None,
            "skill": self.skill if self.skill in skills else next(iter(skills), None),
            "other_skills": {skill: True for skill in self.other_skills if skill in skills},
        }
        return self.model_copy(update=fields)


def _if_present(model: Model, parameter: Parameter | None) -> Parameter | None:
    """A question's leak stands in for a floor that it has lost, and its first step for a graded question."""
    if parameter is None:
        return None
    try:
        parameter = of_first_mark(model, parameter)
        if isinstance(parameter, Floor) and model.question(parameter.question).floor is None:
            return Leak(parameter.question)
        return parameter if model.setting(parameter) else None
    except ModelError:
        return None


def _still_valid(model: Model, answers: Answers) -> dict[str, bool | int]:
    """Those that the questions allow. Marks overrule answers to their steps."""
    valid: dict[str, bool | int] = {
        graded.id: marks
        for graded in model.graded
        if (marks := answers.get(graded.id)) is not None
        and not isinstance(marks, bool)
        and marks <= len(graded.steps)
    }
    for question in model.questions:
        whole = model.graded_with(question.id)
        if answers.get(question.id) in (0, 1) and not (whole and whole.id in valid):
            valid[question.id] = bool(answers[question.id])
    return valid


def _with_marks_for_steps(model: Model, answers: Answers) -> dict[str, bool | int]:
    """Answers to steps become marks wherever those say the same."""
    gathered = dict(answers)
    for graded in model.graded:
        given = {step: answers[step] for step in graded.steps if step in answers}
        marks = sum(given.values())
        # In any order, only a total of all or nothing says which steps were right.
        said = graded.steps if graded.order == "any" else graded.steps[: marks + 1]
        is_plain = graded.order != "any" or marks in (0, len(graded.steps))
        if is_plain and given == {step: number < marks for number, step in enumerate(said)}:
            for step in given:
                del gathered[step]
            gathered[graded.id] = marks
    return gathered
