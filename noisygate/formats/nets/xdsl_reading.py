"""A model from GeNIe's XDSL, where the net is made of yes/no nodes joined by noisy gates.

A node may be a noisy-MAX, or a table that equals one of our gates. One with parents and no children is a
question, unless its states or our own properties say that it is a skill.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from numpy.typing import NDArray

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError, check_choice
from noisygate.formats.encodings import decode
from noisygate.formats.files import check_size
from noisygate.formats.imported import Imported, model_from, name_from_file
from noisygate.formats.messages import Mentions, Problems, excerpt
from noisygate.formats.nets import xdsl_properties as properties
from noisygate.formats.nets.gate_fitting import (
    TOLERANCE,
    FittedGate,
    Rows,
    error_of,
    gate_in_noisy_max,
    gates_in_table,
)
from noisygate.formats.nets.variables import is_total
from noisygate.formats.tables.cells import NO, YES
from noisygate.model import Node, Question, Skill

ORDERS = {
    "pyagrum": "It was built in pyAgrum 3.3 or earlier, or came there in another format, such as BIF",
    "genie": "It was XDSL that pyAgrum only saved again, or this pyAgrum writes tables as GeNIe does",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,50}encoding=["']([\w-]{1,30})""")
_RIGHT_WORDS = {"right", "correct", "pass", "solved"}
_SKILL_WORDS = {"has", "mastered", "master"}
_GOOD_STATES = {*YES, *_RIGHT_WORDS, *_SKILL_WORDS, "✓", "✔", "t", "present", "known"}
_BAD_STATES = {*NO, "f", "wrong", "incorrect", "fail", "lacks", "absent", "unknown"}
STATES = {
    "first": "The first state means “has the skill” or “right”",
    "second": "The second state means “has the skill” or “right”",
}
_EXACT = 1e-12

Fields = dict[str, Any]


def read_xdsl(
    data: bytes | str,
    name: str = "",
    *,
    states: str | None = None,
    order: str | None = None,
    encoding: str | None = None,
) -> Imported:
    """Read a net, or raise FormatError naming each node that does not fit.

    `states` answers the ChoiceNeededError about states with names such as State0 and State1, and `order`
    the one about a file that pyAgrum saved.
    """
    check_choice("states", states, STATES)
    check_choice("order", order, ORDERS)
    check_size(len(data), limits.FILE_BYTES)
    text, notes = decode(data, encoding or _declared_encoding(data))
    root = _parse(text)
    if order is None and any("aGrUM" in each.get("app", "") for each in root.iterfind("extensions/genie")):
        imported = _in_the_order_that_fits(root, name, states)
    else:
        imported = _read(root, name, states, order or "genie")
    return Imported(imported.model, (*notes, *imported.notes))


def _in_the_order_that_fits(root: Element, name: str, states: str | None) -> Imported:
    """pyAgrum 3.3 reverses the parents both in reading and in writing, so its files come in either order."""
    readings, faults = [], []
    for order in reversed(ORDERS):
        try:
            readings.append(_read(root, name, states, order))
        except ChoiceNeededError:
            raise
        except FormatError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    if readings[0].model != readings[-1].model:
        question = (
            "pyAgrum saved this net, and the file does not say which λ belongs to which link. "
            "Where did the net come from?"
        )
        raise ChoiceNeededError("order", question, ORDERS)
    return readings[0]


def _read(root: Element, name: str, states: str | None, order: str) -> Imported:
    reader = _NetReader(root, states, is_reversed=order == "pyagrum")
    title = next((each.get("name") for each in root.iterfind("extensions/genie")), None)
    description = root.findtext("extensions/genie/comment", "")
    model = model_from({"name": title or name_from_file(name), "description": description} | reader.entries())
    return Imported(model, tuple(reader.mentions.notes()))


def _declared_encoding(data: bytes | str) -> str | None:
    """The code page that the first line names. A claim of Unicode is checked from the bytes instead."""
    match = _DECLARATION.match(data) if isinstance(data, bytes) else None
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def _parse(text: str) -> Element:
    try:
        root = fromstring(text.lstrip(), forbid_dtd=True)
    except ParseError as error:
        line, column = error.position
        raise FormatError(
            f"line {line:,}, column {column + 1:,}: the file is cut short or is not XML; save it again"
        ) from None
    except DefusedXmlException:
        raise FormatError("the file has a DOCTYPE, which XDSL never does; remove that line") from None
    if root.tag != "smile" or root.find("nodes") is None:
        raise FormatError("this is not a GeNIe network: it has no <smile> element with <nodes>")
    return root


@dataclass(frozen=True)
class XdslNode:
    element: Element

    @property
    def name(self) -> str:
        return self.element.get("id", "")

    @cached_property
    def states(self) -> list[str]:
        return [state.get("id", "") for state in self.element.findall("state")]

    @cached_property
    def parents(self) -> list[str]:
        return self.words("parents")

    def has_state(self, names: set[str]) -> bool:
        return any(state.lower() in names for state in self.states)

    def words(self, tag: str) -> list[str]:
        return self.element.findtext(tag, "").split()

    def user_property(self, key: str) -> str | None:
        return self.element.findtext(f"property[@id='{key}']")

    def good_state(self) -> int | None:
        """Which of the two states means "has" or "right", if their names tell."""
        first, second = (state.lower() for state in self.states)
        if first in _GOOD_STATES or second in _BAD_STATES:
            return 0
        return 1 if second in _GOOD_STATES or first in _BAD_STATES else None

    def check_kind(self) -> None:
        if self.element.tag not in ("cpt", "noisymax", "deterministic"):
            raise FormatError(
                f"it is of the kind {excerpt(self.element.tag)}, not a chance node or a noisy-MAX"
            )
        if self.element.get("dynamic"):
            raise FormatError("it changes over time, which a skill or a question cannot")
        if len(self.states) != 2:
            raise FormatError(f"it has {len(self.states)} states, and a skill or a question has two")

    def distributions(self, count: int) -> NDArray[np.float64]:
        """The node's `count` rows of two chances, in the order of its states."""
        if self.element.tag == "deterministic":
            results = self.words("resultingstates")
            words = [str(int(result == state)) for result in results for state in self.states]
        else:
            words = self.words("parameters" if self.element.tag == "noisymax" else "probabilities")
        if len(words) != 2 * count:
            raise FormatError(f"it has {len(words):,} probabilities, which does not match its parents")
        try:
            rows = np.array(words, dtype=np.float64).reshape(count, 2)
        except ValueError:
            raise FormatError("one of its probabilities is not a number") from None
        if not (((rows >= 0) & (rows <= 1)).all() and (np.abs(rows.sum(axis=1) - 1) <= TOLERANCE).all()):
            raise FormatError("its probabilities must be between 0 and 1, and add up to 1 in pairs")
        return rows


class _NetReader:
    """With `is_reversed`, the first parent runs fastest in a table. In GeNIe's tables the last does."""

    def __init__(self, root: Element, states: str | None, is_reversed: bool) -> None:
        self.mentions = Mentions()
        self._listed = self._without_totals([XdslNode(element) for element in root.iterfind("nodes/*")])
        self._nodes = {node.name: node for node in self._listed}
        self._drawn = {
            shape.get("id"): shape for part in root.iterfind("extensions") for shape in part.iter("node")
        }
        self._children = Counter(parent for node in self._listed for parent in node.parents)
        self._states, self._is_reversed = states, is_reversed
        self._details: dict[str, properties.SavedNode] = {}

    def entries(self) -> dict[str, list[Any]]:
        if len(self._listed) > limits.SKILLS + 2 * limits.QUESTIONS:
            raise FormatError(
                f"the net has {len(self._listed):,} nodes, more than a model can hold: split it"
            )
        uses = Counter(node.name for node in self._listed)
        _for_each(list(self._nodes.values()), lambda node: self._check(node, uses[node.name]))
        inside = {gate.name for node in self._listed if (gate := self._gate_inside(node))}
        nodes = [node for node in self._listed if node.name not in inside]
        places = {name: details.place for name, details in self._details.items()}
        nodes.sort(key=lambda node: places.get(node.name, len(self._listed)))
        found: dict[type[Node], list[Fields]] = {Skill: [], Question: []}
        _for_each(nodes, lambda node: found[self._kind(node)].append(self._entry(node)))
        skills, questions = found[Skill], found[Question]
        parts = {"skills": skills, "questions": questions, "graded": self._graded(questions)}
        return parts | properties.heading_in(self._details.values())

    def _mention(self, heading: str, node: XdslNode) -> None:
        self.mentions.add(heading, excerpt(node.name))

    def _without_totals(self, nodes: list[XdslNode]) -> list[XdslNode]:
        """A total of marks is no node of a model. One that another node needs is left to be refused."""
        needed = {parent for node in nodes if not is_total(node.states) for parent in node.parents}
        kept = []
        for node in nodes:
            if not (node.parents and is_total(node.states)) or node.name in needed:
                kept.append(node)
            elif not node.user_property(properties.TOTAL):
                self._mention("Left out, with each of its marks as a separate question", node)
        return kept

    def _check(self, node: XdslNode, uses: int) -> None:
        if uses > 1:
            raise FormatError(f"the id is used {uses} times")
        node.check_kind()
        if node.parents and node.name in self._children and node.has_state(_RIGHT_WORDS):
            raise FormatError("it is a question with children, and nothing can depend on a question")
        for parent, links in Counter(node.parents).items():
            if parent not in self._nodes:
                raise FormatError(f"its parent {excerpt(parent)} is not in the file")
            if links > 1:
                raise FormatError(f"its parent {excerpt(parent)} is listed {links} times")
        if text := node.user_property(properties.DETAILS):
            if details := properties.read_details(text):
                self._details[node.name] = details
            else:
                self._mention("Ranges, notes and marks were damaged, and left out, on", node)

    def _saved(self, node: XdslNode) -> Node | None:
        return self._details[node.name].node if node.name in self._details else None

    def _kind(self, node: XdslNode) -> type[Node]:
        if node.name in self._children or isinstance(self._saved(node), Skill):
            return Skill
        if node.user_property(properties.GATE) or node.has_state(_RIGHT_WORDS):
            return Question
        return Question if node.parents and not node.has_state(_SKILL_WORDS) else Skill

    def _gate_inside(self, node: XdslNode) -> XdslNode | None:
        """The other half of a question that was written as two nodes, if the two still belong together."""
        if len(node.parents) != 1 or node.element.tag != "cpt" or self._kind(node) is Skill:
            return None
        gate = self._nodes[node.parents[0]]
        is_ours = gate.user_property(properties.INSIDE) and gate.element.tag == "noisymax"
        has_no_leak = gate.words("parameters")[-2:] in (["0", "1"], ["0.0", "1.0"])
        return gate if is_ours and has_no_leak and self._children[gate.name] == 1 else None

    def _entry(self, node: XdslNode) -> Fields:
        kind = self._kind(node)
        saved = self._saved(node)
        inside = self._gate_inside(node)
        skills = [_id(self._nodes[name]) for name in (inside or node).parents]
        if inside:
            fields = self._in_two(node, inside).fields(kind, skills)
        elif node.element.tag == "noisymax" and (skills or kind is Question):
            fields = self._noisy_max(node).fields(kind, skills)
        elif isinstance(saved, kind) and self._still_gives_table(saved, node, skills):
            # A table does not always tell its numbers apart: with one link, a guess could be a λ.
            fields = saved.model_dump(by_alias=True)
        else:
            fields = self._fitted(node, kind, skills)
        if isinstance(saved, kind):
            fields = properties.with_remarks(fields, saved)
        return fields | self._identity(node)

    def _still_gives_table(self, saved: Node, node: XdslNode, skills: list[str]) -> bool:
        return [link.skill for link in saved.links] == skills and error_of(saved, self._table(node)) <= _EXACT

    def _fitted(self, node: XdslNode, kind: type[Node], skills: list[str]) -> Fields:
        fits, saved = gates_in_table(self._table(node), kind), self._saved(node)
        gate = saved.gate if saved else node.user_property(properties.GATE)
        fit, *others = [fit for fit in fits if fit.gate == gate] or fits
        if skills and fit.error > _EXACT:
            self._mention(f"Approximate, as a gate gives their tables only to {TOLERANCE:.5f}", node)
        if kind is Skill or not others:
            return fit.fields(kind, skills)
        self._mention(f"Either gate fits, so {fit.gate.upper()} is the default for", node)
        return fit.fields(kind, skills) | {"gate_is_default": True}

    def _good(self, node: XdslNode) -> int:
        if (named := node.good_state()) is not None:
            return named
        if self._states is None:
            first, second = map(excerpt, node.states)
            question = f"The node {excerpt(node.name)} has the states {first} and {second}. Which is which?"
            raise ChoiceNeededError("states", question, STATES)
        return list(STATES).index(self._states)

    def _in_two(self, node: XdslNode, inside: XdslNode) -> FittedGate:
        fit = self._noisy_max(inside)
        (with_skills, without) = self._table(node).tolist()
        if fit.gate == "and":
            return fit._replace(if_quiet=with_skills, floor=without[0])
        return fit._replace(if_quiet=without, floor=with_skills[1])

    def _noisy_max(self, node: XdslNode) -> FittedGate:
        parents = [self._nodes[name] for name in node.parents]
        order = node.words("strengths") or ["0", "1"] * len(parents)
        pairs = [order[at : at + 2] for at in range(0, len(order), 2)]
        if len(pairs) != len(parents) or any(sorted(pair) != ["0", "1"] for pair in pairs):
            raise FormatError("its strengths do not list the two states of each parent")
        return gate_in_noisy_max(
            "or" if self._good(node) == 0 else "and",
            node.distributions(2 * len(parents) + 1),
            [excerpt(parent.name) for parent in parents],
            [int(pair[1]) == self._good(parent) for pair, parent in zip(pairs, parents, strict=True)],
        )

    def _table(self, node: XdslNode) -> Rows:
        """In GeNIe's order, and with "has" and "right" first."""
        count = len(node.parents)
        table = node.distributions(2**count).reshape((2,) * (count + 1))
        if self._is_reversed and count > 1:
            table = table.transpose(*reversed(range(count)), count)
            self._mention("Read in pyAgrum 3.3's order of parents, not GeNIe's", node)
        axes = [*(self._nodes[name] for name in node.parents), node]
        turned = tuple(axis for axis, each in enumerate(axes) if self._good(each) == 1)
        return np.flip(table, turned).reshape(-1, 2)

    def _identity(self, node: XdslNode) -> Fields:
        shape = self._drawn.get(node.name, Element("node"))
        try:
            left, top, right, bottom = map(int, shape.findtext("position", "").split())
            position = ((left + right) / 2, (top + bottom) / 2)
        except (ValueError, OverflowError):
            position = None
        return {"id": _id(node), "label": shape.findtext("name", ""), "position": position}

    def _graded(self, questions: list[Fields]) -> list[Fields]:
        ids, kept = {question["id"] for question in questions}, []
        for details in sorted(self._details.values(), key=lambda details: details.graded_place):
            if details.graded and ids.issuperset(details.graded.steps):
                kept.append(details.graded.model_dump())
            elif details.graded:
                heading = "Split into separate questions, since a mark is missing"
                self.mentions.add(heading, excerpt(details.graded.label))
        return kept


def _for_each(nodes: list[XdslNode], step: Callable[[XdslNode], None]) -> None:
    problems = Problems()
    for node in nodes:
        try:
            step(node)
        except ChoiceNeededError:
            raise
        except FormatError as error:
            problems.add(f"node {excerpt(node.name)} does not fit", str(error))
    problems.raise_any()


def _id(node: XdslNode) -> str:
    return node.user_property(properties.ID) or node.name
