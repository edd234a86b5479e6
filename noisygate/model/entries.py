"""Skills, questions, links and graded questions, each with the rules that it can check alone."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    ValidationInfo,
    field_validator,
    model_validator,
)

from noisygate import limits


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("is blank, and must have some text")
    return text


Gate = Literal["or", "and"]
Order = Literal["fixed", "any"]
Id = Annotated[str, Field(strict=True, min_length=1, max_length=limits.ID_LENGTH), AfterValidator(_not_blank)]
Label = Annotated[str, Field(strict=True, max_length=limits.LABEL_LENGTH)]
Note = Annotated[str, Field(strict=True, max_length=limits.NOTE_LENGTH)]
Probability = Annotated[float, Field(strict=True, ge=0, le=1, allow_inf_nan=False)]
Coordinate = Annotated[
    float, Field(strict=True, ge=-limits.COORDINATE, le=limits.COORDINATE, allow_inf_nan=False)
]
Range = tuple[Probability, Probability]
Position = tuple[Coordinate, Coordinate]
Amount = Annotated[float, Field(strict=True, ge=0, allow_inf_nan=False)]
Options = Annotated[int, Field(strict=True, ge=2, le=limits.OPTIONS)]
Source = Literal["default", "set", "worked out", "pooled", "fitted"]


class Entry(BaseModel):
    """An immutable record that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def as_written(self) -> dict[str, Any]:
        """The fields under the keys that a file uses, one level deep."""
        fields = self.__dict__
        return {key: fields[name] for key, name in _keys_of(type(self))}


@cache
def _keys_of(kind: type[Entry]) -> list[tuple[str, str]]:
    return [(field.alias or name, name) for name, field in kind.model_fields.items()]


class Voice(Entry):
    """What one expert gave to a pool."""

    name: Label
    value: Probability
    weight: Annotated[Amount, Field(gt=0)] = 1.0


class Origin(Entry):
    """Where a number came from, unless it is a default or was set by hand."""

    kind: Literal["worked out", "pooled", "fitted"]
    voices: tuple[Voice, ...] = Field(default=(), description="Of a pooled number.")
    tosses: Amount = Field(default=0.0, description="How many learners a fitted number rests on.")
    heads: Amount = Field(default=0.0, description="Those of them who count towards a higher value.")
    said: Probability | None = Field(default=None, description="What the expert gave before it was fitted.")

    @model_validator(mode="after")
    def _heads_within_tosses(self) -> Self:
        if self.heads > self.tosses:
            raise ValueError(
                f"has {self.heads:g} heads, and cannot have more than its {self.tosses:g} tosses"
            )
        return self


WORKED_OUT = Origin(kind="worked out")


@dataclass(frozen=True, slots=True)
class Setting:
    """All that a model holds about one number."""

    value: float
    range: tuple[float, float] | None = None
    note: str = ""
    is_default: bool = False
    origin: Origin | None = None

    @classmethod
    def default(cls, value: float) -> Self:
        return cls(value, is_default=True)

    @property
    def source(self) -> Source:
        return "default" if self.is_default else self.origin.kind if self.origin else "set"

    @property
    def evidence(self) -> Origin | None:
        """What classes have shown of it."""
        return self.origin if self.source == "fitted" else None

    def moved_to(self, value: float, origin: Origin | None = None) -> Self:
        """By hand, or from an origin. A range that was given stretches to hold it, and any other goes."""
        span = None if self.source in ("worked out", "pooled") else self.range
        span = span and (min(span[0], value), max(span[1], value))
        return replace(self, value=value, range=span, is_default=False, origin=origin)

    def as_written(self, key: str) -> dict[str, Any]:
        """Under the keys that a file uses for the number `key`."""
        details = {
            "range": self.range,
            "note": self.note,
            "is_default": self.is_default,
            "origin": self.origin,
        }
        return {key: self.value} | {f"{key}_{name}": detail for name, detail in details.items()}


class Numbered(Entry):
    """It holds numbers. Beside a number `x` may stand `x_range`, `x_note`, `x_is_default` and `x_origin`."""

    def setting(self, key: str) -> Setting:
        """All that the entry holds about the number that a file calls `key`. Its value may be None."""
        fields = self.__dict__
        return Setting(
            fields[_field_of(key)],
            fields[f"{key}_range"],
            fields[f"{key}_note"],
            fields.get(f"{key}_is_default", False),
            fields[f"{key}_origin"],
        )

    def fields_for(self, key: str, setting: Setting | None) -> dict[str, Any]:
        """Those that would hold a setting. With None, those that say that there is no such number."""
        fields = (setting or Setting(0.0)).as_written(key) | ({} if setting else {key: None})
        return {name: field for name, field in fields.items() if _field_of(name) in self.__dict__}

    def with_setting(self, key: str, setting: Setting | None) -> Self:
        """A copy that is not validated."""
        fields = self.fields_for(key, setting)
        return self.model_copy(update={_field_of(name): field for name, field in fields.items()})

    @field_validator(
        *("floor_range", "floor_note", "floor_is_default", "floor_origin"),
        *("share_range", "share_note", "share_origin"),
        check_fields=False,
    )
    @classmethod
    def _number_is_there(cls, given: Any, info: ValidationInfo) -> Any:
        # A number that failed its own check is not in the data, and is reported already.
        key = str(info.field_name).partition("_")[0]
        if given and info.data.get(key, 0) is None:
            raise ValueError(f"is given without a {key}; add the {key} or remove this key")
        return given

    @field_validator(
        "prior_range", "leak_range", "floor_range", "lambda_range", "share_range", check_fields=False
    )
    @classmethod
    def _range_holds_value(cls, span: Range | None, info: ValidationInfo) -> Range | None:
        if span is None:
            return None
        low, high = span
        value = info.data.get(_field_of(str(info.field_name).removesuffix("_range")))
        if low > high:
            raise ValueError(f"is [{low}, {high}], and must give its lower end first")
        if value is not None and not low <= value <= high:
            raise ValueError(f"is [{low}, {high}], and must contain the value {value}")
        return span


def _field_of(key: str) -> str:
    return "lambda_" if key == "lambda" else key


class Named(Numbered):
    """A skill or a question, with the overall share that the expert may have given it."""

    id: Id
    label: Label = Field(default="", description="What people read. The id by default.")
    share: Probability | None = Field(
        default=None,
        description="Of all learners, those who have the skill or get the question right. "
        "For a graded question, the average share of its marks.",
    )
    share_range: Range | None = None
    share_note: Note = ""
    share_origin: Origin | None = None

    @model_validator(mode="before")
    @classmethod
    def _label_defaults_to_id(cls, fields: Any) -> Any:
        if not isinstance(fields, dict) or not isinstance(fields.get("id"), str):
            return fields
        label = fields.get("label", "")
        is_blank = isinstance(label, str) and not label.strip()
        # An id that is too long or not valid Unicode is one problem, and must not give a second here.
        stand_in = fields["id"][: limits.ID_LENGTH].encode(errors="replace").decode()
        return {**fields, "label": stand_in} if is_blank else fields


class Link(Numbered):
    """A skill that bears on a question, or on another skill."""

    skill: Id
    lambda_: Probability = Field(alias="lambda", description="One minus the link's importance.")
    lambda_range: Range | None = None
    lambda_note: Note = ""
    lambda_is_default: StrictBool = False
    lambda_origin: Origin | None = None


class Skill(Named):
    """Something that a learner either has or lacks: a noisy gate that nobody observes."""

    auxiliary: StrictBool = Field(default=False, description="It is summed out, and is in no result.")
    gate: Gate = Field(default="and", description='"or": any one skill will do. "and": all are needed.')
    prior: Probability = Field(
        description="The chance that a learner has the skill, before any answer. If the skill has links: "
        'for a learner with all the linked skills under "and", and with none under "or".'
    )
    prior_range: Range | None = None
    prior_note: Note = ""
    prior_is_default: StrictBool = False
    prior_origin: Origin | None = None
    position: Position | None = None
    links: tuple[Link, ...] = ()


class Question(Named):
    """A leaky noisy gate over the skills linked to it."""

    gate: Gate = Field(description='"or": any one skill will do. "and": every skill is needed.')
    gate_is_default: StrictBool = False
    options: Options | None = Field(default=None, description="How many, if it is multiple choice.")
    leak: Probability = Field(default=0.0, description='The guess under "or", the slip under "and".')
    leak_range: Range | None = None
    leak_note: Note = ""
    leak_is_default: StrictBool = False
    leak_origin: Origin | None = None
    floor: Probability | None = Field(default=None, description='The slip under "or", the guess under "and".')
    floor_range: Range | None = None
    floor_note: Note = ""
    floor_is_default: StrictBool = False
    floor_origin: Origin | None = None
    position: Position | None = None
    links: tuple[Link, ...] = ()

    @property
    def distinguished_answer(self) -> bool:
        """The answer that no link has a hand in: right under AND, wrong under OR."""
        return self.gate == "and"


class Graded(Named):
    """A question that is worth several marks, with an ordinary question as the step for each."""

    steps: tuple[Id, ...] = Field(description="The ids of ordinary questions, one for each mark, in order.")
    order: Order = Field(
        default="fixed",
        description='"fixed": k marks mean that the first k steps are right and the next is wrong. '
        '"any": every step is attempted, and exactly k are right.',
    )

    @field_validator("steps")
    @classmethod
    def _steps_within_limits(cls, steps: tuple[str, ...]) -> tuple[str, ...]:
        if not steps:
            raise ValueError("is empty, and must name a question for each mark")
        if len(steps) > limits.STEPS:
            raise ValueError(f"has {len(steps):,} entries, and the limit is {limits.STEPS}")
        return steps


Node = Skill | Question
"""A noisy gate of the net."""
Item = Question | Graded
"""What a test lists, and a learner answers as a whole."""


def steps_of(item: Item | Skill) -> tuple[str, ...]:
    """The ids of the questions that earn an item's marks. An ordinary question is its own only step."""
    return item.steps if isinstance(item, Graded) else (item.id,)


def is_junction(node: Node) -> bool:
    """Whether a node is an "either of": an auxiliary OR skill, through which its linked skills act."""
    return isinstance(node, Skill) and node.auxiliary and node.gate == "or" and bool(node.links)
