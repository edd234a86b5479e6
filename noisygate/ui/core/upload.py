"""A file that the user brought. It stays in the tab's memory, and is never written anywhere."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from noisygate.errors import NoisyGateError
from noisygate.formats.choices import ChoiceNeededError

Content = TypeVar("Content")

# Answers that say which cells there are. Roles are given by place, so they do not outlast a change of these.
_PLACING = {"encoding", "sheet", "headings", "rows"}
_IN_VIEW = {"first row", "first column", "spare"}


@dataclass
class Upload(Generic[Content]):
    name: str
    data: bytes
    questions: dict[str, ChoiceNeededError] = field(default_factory=dict)
    """What the file could not say for itself, by the name of the option that settles it."""
    choices: dict[str, str] = field(default_factory=dict)
    roles: tuple[str, ...] = ()
    """What the user said that rows and columns are, as --role takes it."""
    shown: dict[str, int] = field(default_factory=dict)
    """The first of the table's rows and of its columns that are in view, and whether spare columns are."""
    content: Content | None = None
    problem: str = ""
    _read_with: object = None

    @property
    def is_arranged(self) -> bool:
        return bool(self.roles or self.choices)

    def read(self, reader: Callable[..., Content], depends_on: object = None) -> None:
        """Fill in `content`, or `problem`, or one more question. `reader` takes the choices as keywords."""
        if self._read_with == (self.choices, depends_on):
            return
        self.content, self.problem = None, ""
        try:
            self.content = reader(**self.choices)
        except ChoiceNeededError as question:
            self.questions[question.option] = question
        except NoisyGateError as error:
            self.problem = str(error)
        self._read_with = (dict(self.choices), depends_on)

    def choose(self, option: str, value: str) -> None:
        if option not in self.questions or value not in self.questions[option].choices:
            return
        # Later questions may have come from the answer that is now changed.
        for later in list(self.questions)[list(self.questions).index(option) + 1 :]:
            del self.questions[later]
            self.choices.pop(later, None)
        self._settle(option, value)

    def arrange(self, option: str, value: str) -> None:
        """Say something about the table, whether or not that was asked."""
        if option in _IN_VIEW and value.isdecimal():
            self.shown[option] = int(value[:9])
        elif option == "role":
            self.roles = (*(each for each in self.roles if each != value), value)
            # A question that is still open may no longer arise. If it does, it is asked again.
            self.questions = {each: asked for each, asked in self.questions.items() if each in self.choices}
        elif option in ("headings", "rows"):
            for asked in self.questions.keys() - {"encoding", "sheet", option}:
                del self.questions[asked]
                self.choices.pop(asked, None)
            self._settle(option, value)
        elif option == "afresh":
            self.questions, self.choices, self.roles, self.shown = {}, {}, (), {}

    def _settle(self, option: str, value: str) -> None:
        self.choices[option] = value
        if option in _PLACING:
            self.roles, self.shown = (), {}
        if option == "sheet":
            self.choices.pop("headings", None)
            self.choices.pop("rows", None)
