"""Names for the numbers of a model. `key` is what a file calls the number, and `node` is where it is."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal

from pydantic import ConfigDict, with_config

# Without this, {"question": …, "skill": …} from a browser could be read as a Prior.
_exact_fields = with_config(ConfigDict(extra="forbid"))


@_exact_fields
@dataclass(frozen=True, slots=True)
class Prior:
    """The chance that a learner has a skill, before any answer.

    For a skill with links it is conditional: given all the linked skills under AND, and none under OR.

    Examples
    --------
    >>> Prior("add")
    Prior(skill='add')
    """

    key: ClassVar[str] = "prior"
    skill: str

    @property
    def node(self) -> str:
        return self.skill


@_exact_fields
@dataclass(frozen=True, slots=True)
class Leak:
    """A question's guess (OR gate) or slip (AND gate).

    Examples
    --------
    >>> Leak("q1")
    Leak(question='q1')
    """

    key: ClassVar[str] = "leak"
    question: str

    @property
    def node(self) -> str:
        return self.question


@_exact_fields
@dataclass(frozen=True, slots=True)
class Floor:
    """A question's guess (AND gate) or slip (OR gate). Only a question that gives a floor has one.

    Examples
    --------
    >>> Floor("q1")
    Floor(question='q1')
    """

    key: ClassVar[str] = "floor"
    question: str
    floor: Literal[True] = field(default=True, repr=False, kw_only=True)
    """Tells it from a Leak when it travels as JSON."""

    @property
    def node(self) -> str:
        return self.question


@_exact_fields
@dataclass(frozen=True, slots=True)
class Lambda:
    """The λ of a link, named by its child and then its skill. 1 − λ is the link's importance.

    Examples
    --------
    >>> Lambda("q1", "add")
    Lambda(question='q1', skill='add')
    """

    key: ClassVar[str] = "lambda"
    question: str
    """The child: a question, or a skill that builds on `skill`."""
    skill: str

    @property
    def node(self) -> str:
        return self.question


Parameter = Prior | Leak | Floor | Lambda


@_exact_fields
@dataclass(frozen=True, slots=True)
class Share:
    """The overall share that was given for a skill or a question. With marks, the average share of them."""

    key: ClassVar[str] = "share"
    node: str


@_exact_fields
@dataclass(frozen=True, slots=True)
class Together:
    """How strongly skills go together, from 0 to 1."""

    key: ClassVar[str] = "together"
    node: ClassVar[str] = ""
    """No id is empty, so this stands for the whole model."""


Judged = Parameter | Share | Together
"""Any number that an expert can give."""
