"""What a file cannot say for itself is put to the user as a question."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from noisygate.errors import FormatError


class Way(NamedTuple):
    """One other way to read a file: with `option` set to `value`."""

    option: str
    value: str
    words: str


class ChoiceNeededError(FormatError):
    """Ask `question`, then read the file again with the keyword `option` set to a key of `choices`.

    `choices` maps each value to the words to show for it; an option that takes no value has only "".
    `instead` has the choices of other options that would also settle the matter.
    """

    def __init__(
        self,
        option: str,
        question: str,
        choices: Mapping[str, str],
        instead: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        super().__init__(option, question, choices)
        self.instead = dict(instead or {})
        self.option = option
        self.question = question
        self.choices = dict(choices)

    @classmethod
    def among(cls, question: str, ways: Mapping[str, Mapping[str, str]]) -> Self:
        """The first option that has any choices is the one that is asked about."""
        option = next((option for option, choices in ways.items() if choices), "")
        return cls(
            option, question, ways.get(option, {}), {each: ways[each] for each in ways if each != option}
        )

    @property
    def ways(self) -> list[Way]:
        options = {self.option: self.choices, **self.instead}
        return [Way(option, *choice) for option, choices in options.items() for choice in choices.items()]

    def __str__(self) -> str:
        return self.question


def check_choice(option: str, value: str | None, choices: Mapping[str, str]) -> None:
    if value is not None and value not in choices:
        raise FormatError(f"{option} is {value!r}, and must be {' or '.join(map(repr, choices))}")
