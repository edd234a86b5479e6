"""Trying other numbers in a model, and gathering those that are kept into one edit."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from textwrap import shorten
from typing import Any, TypeVar

from noisygate.model import Judged, Lambda, Model, Node, Parameter, Range, Setting, Skill
from noisygate.model.edits import Batch, SetNumber, SingleEdit, apply

Values = Mapping[Parameter, float]

_N = TypeVar("_N", bound=Node)
_J = TypeVar("_J", bound=Judged)
_LONGEST_SUMMARY = 400
_ROUNDING = 1e-14


class Changes:
    """Edits that build on each other, to be stored and undone as one.

    `model` has them all, but nothing that is worked out from them.
    """

    def __init__(self, model: Model) -> None:
        self.before = self.model = model
        self.edits: list[SingleEdit] = []

    def make(self, *edits: SingleEdit) -> None:
        if edits:
            self.model = apply(self.model, Batch(edits=edits))
            self.edits += edits

    def put(self, settings: Mapping[_J, Setting]) -> None:
        self.make(*(SetNumber.to(each, setting) for each, setting in settings.items()))

    def as_edit(self, summary: str = "") -> Batch:
        return Batch(edits=tuple(self.edits), summary=shorten(summary, _LONGEST_SUMMARY, placeholder="…"))


def with_values(node: _N, values: Values) -> _N:
    """A copy of a node with other values for some of its own parameters. It is not validated."""
    lambdas = {each.skill: value for each, value in values.items() if isinstance(each, Lambda)}
    links = tuple(
        link.model_copy(update={"lambda_": lambdas[link.skill]}) if link.skill in lambdas else link
        for link in node.links
    )
    own = {each.key: value for each, value in values.items() if not isinstance(each, Lambda)}
    return node.model_copy(update={**own, "links": links})  # type: ignore[return-value]


def with_settings(node: _N, settings: Mapping[Parameter, Setting | None]) -> _N:
    """The same with all that is held about them. None removes a floor."""
    lambdas = {each.skill: setting for each, setting in settings.items() if isinstance(each, Lambda)}
    links = tuple(
        link.with_setting(Lambda.key, lambdas[link.skill]) if link.skill in lambdas else link
        for link in node.links
    )
    fields: dict[str, Any] = {"links": links}
    for each, setting in settings.items():
        fields |= {} if isinstance(each, Lambda) else node.fields_for(each.key, setting)
    return node.model_copy(update=fields)  # type: ignore[return-value]


def with_nodes(model: Model, *nodes: Node) -> Model:
    """A copy of a model with these nodes in place of those that have their ids. It is not validated."""
    new = {node.id: node for node in nodes}
    keys = {"skills" if isinstance(node, Skill) else "questions" for node in nodes}
    update = {key: tuple(new.get(old.id, old) for old in getattr(model, key)) for key in keys}
    return model.model_copy(update=update) if nodes else model


def with_model_settings(model: Model, settings: Mapping[Parameter, Setting]) -> Model:
    """Many at once, far quicker than edits. It is not validated, and nothing is worked out."""
    by_node = defaultdict[str, dict[Parameter, Setting]](dict)
    for parameter, setting in settings.items():
        by_node[parameter.node][parameter] = setting
    return with_nodes(model, *(with_settings(model.node(name), own) for name, own in by_node.items()))


def extremes(
    model: Model, parameters: Sequence[Parameter], measure: Callable[[Values], float]
) -> Range | None:
    """The least and the most of a measure, at the corners of the parameters' ranges, if any has one."""
    settings = [model.setting(each) for each in parameters]
    if not any(setting.range for setting in settings):
        return None
    corners = product(*(setting.range or [setting.value] for setting in settings))
    found = [measure(dict(zip(parameters, corner, strict=True))) for corner in corners]
    return min(found), max(found)


def tidied(value: float) -> float:
    """0.19999999999999996 was meant to be 0.2, but 15/92 keeps every digit, so that it gives back 15.

    >>> tidied(1 - 0.8), tidied(15 / 92) == 15 / 92
    (0.2, True)
    """
    short = round(value, 8)
    return short if abs(short - value) < _ROUNDING else value
