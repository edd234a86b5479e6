"""Rows that set several values of a number on one scale, and the curve of one row.

Compare and the class's numbers both use them.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from hashlib import blake2s
from typing import Any, NamedTuple

from noisygate.elicitation.changes import with_nodes
from noisygate.elicitation.experts.settling import with_value
from noisygate.errors import ModelError
from noisygate.inference import Curve, part_bearing_on
from noisygate.model import Judged, Lambda, Model, Node, Parameter, Question, Range, Setting, Skill
from noisygate.model.words import quoted
from noisygate.ui.core import curves
from noisygate.ui.core.controls import axis_title
from noisygate.ui.core.curves import Figure, NamedCurve, curve_figure
from noisygate.ui.core.listing import Listing, listing
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace

_ROWS_ON_A_PAGE = 10
_COLOURS = ("text", "purple", "teal", "muted")


class Action(NamedTuple):
    text: str
    command: dict[str, Any]
    is_primary: bool = False


@dataclass(frozen=True)
class SourceValue:
    """What one source says. Its `place` among the sources gives it a colour and a letter."""

    name: str
    place: int
    text: str
    value: float | None = None
    """None for what is no number, such as a gate."""
    span: Range | None = None
    note: str = ""
    is_silent: bool = False
    """Whether the value only follows from what else was said."""
    action: Action | None = None

    @property
    def colour(self) -> str:
        return f"var(--{_COLOURS[self.place % len(_COLOURS)]})"

    @property
    def letter(self) -> str:
        return chr(ord("A") + self.place % 26)


@dataclass(frozen=True)
class OpinionRow:
    key: str
    title: str
    parameter: Judged | None
    lanes: list[SourceValue]
    measure: str = ""
    """Why it has its place in the list."""
    action: Action | None = None
    remark: str = ""

    @property
    def has_curve(self) -> bool:
        return isinstance(self.parameter, Parameter)


def on_show(
    workspace: Workspace, name: str, rows: Sequence[OpinionRow], chosen: str
) -> tuple[Listing[OpinionRow], OpinionRow | None]:
    """The page of rows, and the one whose curve to draw."""
    page = listing(workspace.view, name, rows, lambda row: row.title, _ROWS_ON_A_PAGE)
    curved = [row for row in page.items if row.has_curve]
    return page, next((row for row in curved if row.key == chosen), next(iter(curved), None))


@holding("chart")
def show_curve(workspace: Workspace, row: OpinionRow | None) -> None:
    if row and isinstance(row.parameter, Parameter):
        curves.show(workspace.job("Drawing the curve", _chart, row.parameter, row.lanes))


def _chart(model: Model, parameter: Parameter, lanes: list[SourceValue]) -> curves.Chart:
    """What one answer says of one skill, against a number, with each lane's value marked."""
    # The user may have no such link or floor yet.
    value = lanes[0].value or 0.0
    model = with_nodes(model, with_value(model.node(parameter.node), parameter, value))
    skill, question = _skill_and_question(model, parameter)
    if skill is None or question is None:
        return "This number has no curve, since it links no skill with a question."
    try:
        part = Model.model_validate(part_bearing_on(model, [skill.id, question.id]).as_written())
    except ModelError:
        return "This link has no curve, since in your model it would close a loop."
    answers = {"Wrong": {question.id: False}, "Right": {question.id: True}, curves.share_name(skill): {}}
    found = {name: curves.curves_of(part, given, parameter).get(skill.id) for name, given in answers.items()}
    wrong, right, before = (
        NamedCurve(name, one.ends, one.exact) if one else None for name, one in found.items()
    )
    if before is None:
        return "This number has no curve."
    plain = Setting(value)
    figure = curve_figure([right, wrong], before, parameter, plain, axis_title(model, parameter))
    figure["layout"]["margin"]["t"] = 22  # For a letter over a mark at the very top.
    figure["data"] += [_marks(lane, [one for one in (right, wrong) if one]) for lane in lanes]
    caption = f"The chance of {quoted(skill.label)} after one answer, to {quoted(question.label)}:"
    notes = ["The letters mark each value. Every other number is as you have it."]
    return curves.chart_of(figure, asdict(parameter), plain, caption, notes)


def _marks(lane: SourceValue, lines: Sequence[NamedCurve]) -> Figure:
    value, drawn = lane.value or 0.0, [Curve(line.ends) for line in lines]
    heights = [curve(value) for curve in drawn if value not in curve.gaps]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [value] * len(heights),
        "y": heights,
        "text": lane.letter,
        "textposition": ["top left" if height == max(heights) else "bottom right" for height in heights],
        "textfont": {"color": lane.colour, "size": 13},
        "marker": {"color": lane.colour, "size": 10},
        "cliponaxis": False,
        "hovertemplate": "%{y:.1%} at %{x}<extra></extra>",
    }


def _skill_and_question(model: Model, parameter: Parameter) -> tuple[Skill | None, Question | None]:
    """The nearest of each on which the number bears."""
    node = model.node(parameter.node)
    below = _reach(model, node, upwards=False)
    question = next((one for one in below if isinstance(one, Question)), None)
    if isinstance(node, Skill):
        near = [*below, *_reach(model, node, upwards=True)]
    else:
        near = _reach(
            model, model.skill(parameter.skill) if isinstance(parameter, Lambda) else node, upwards=True
        )
    return next((one for one in near if isinstance(one, Skill) and not one.auxiliary), None), question


def _reach(model: Model, start: Node, upwards: bool) -> list[Node]:
    """Nearest first."""
    found, seen = [start], {start.id}
    for node in found:
        onward = model.children(node.id) if isinstance(node, Skill) else []
        onward = [model.skill(link.skill) for link in node.links] if upwards else onward
        found += [one for one in onward if one.id not in seen]
        seen.update(one.id for one in onward)
    return found


def key_of(place: Judged | str) -> str:
    """What the browser calls the row of a number, or of a node."""
    return blake2s(repr(place).encode(), digest_size=8).hexdigest()
