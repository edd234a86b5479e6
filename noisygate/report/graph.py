"""The geometry of the graph, tightened to fit a page."""

from itertools import pairwise
from typing import Literal, NamedTuple

from noisygate.layout import positions
from noisygate.layout.sizes import HEADING_HEIGHT, JUNCTION_HEIGHT, JUNCTION_WIDTH, NODE_HEIGHT, NODE_WIDTH
from noisygate.model import Graded, Model, Node, Position, Question, Skill
from noisygate.model.entries import is_junction
from noisygate.model.structure import prerequisites, stands_with_questions
from noisygate.model.words import counted

MOST_LINKS = 3_000
"""A drawing with more would be a grey blur."""

_COLUMN_GAP = 120
_MARGIN = 4
_FRAME = 3
_WIDEST_ARC = 90
_ONE_LINE = 12  # So many characters fit on one line of a box in any script.
_CHARACTER_WIDTH = 14
_TALLEST_IN_ONE_PIECE = 1_200  # A taller drawing, shrunk to fit a page, could not be read.
_STRIP_HEIGHT = 200
_MOST_STRIPS = 24  # Each repeats the links that run through it.


class Box(NamedTuple):
    kind: Literal["skill", "unreported", "junction", "question", "marks"]
    left: float
    top: float
    width: float
    height: float
    label: str
    badge: str = ""

    @property
    def bottom(self) -> float:
        return self.top + self.height


class Edge(NamedTuple):
    path: str
    importance: float
    is_prerequisite: bool
    top: float
    bottom: float


class Strip(NamedTuple):
    """A slice of the drawing, across its whole width. A printed page can end between two of them."""

    top: float
    height: float
    boxes: list[Box]
    edges: list[Edge]


class Graph(NamedTuple):
    width: float
    box_width: float
    box_height: float
    strips: list[Strip]


def graph(model: Model) -> Graph | None:
    """None where there is nothing to draw, or too much."""
    if model.link_count > MOST_LINKS or not (spots := positions(model)):
        return None
    nodes = [node for node in model.nodes if node.id in spots]
    box_width, box_height = _box_size(model, nodes)
    has_arcs = any(link.skill in spots for node in nodes if _is_plain_skill(node) for link in node.links)
    origin = (_MARGIN + _WIDEST_ARC * has_arcs, _MARGIN + HEADING_HEIGHT * bool(model.graded))
    corners = _tightened(_skills_spread(model, spots), box_width, box_height, origin)
    placed = {node.id: _box(model, node, corners[node.id], box_width, box_height) for node in nodes}
    boxes = [*(_frame(question, placed) for question in model.graded), *placed.values()]
    edges = [
        _edge(placed[link.skill], placed[node.id], 1 - link.lambda_, _is_plain_skill(node))
        for node in nodes
        for link in node.links
        if link.skill in placed
    ]
    strips = []
    for top, bottom in pairwise(_cuts(boxes)):
        inside = [box for box in boxes if top <= box.top < bottom]
        crossing = [edge for edge in edges if edge.top < bottom and edge.bottom > top]
        strips.append(Strip(top, round(bottom - top, 1), inside, crossing))
    return Graph(max(box.left + box.width for box in boxes) + _MARGIN, box_width, box_height, strips)


def _is_plain_skill(node: Node) -> bool:
    return isinstance(node, Skill) and not is_junction(node)


def _box_size(model: Model, nodes: list[Node]) -> tuple[float, float]:
    longest_label = max(len(node.label) for node in nodes)
    if longest_label > _ONE_LINE or model.graded or any(map(is_junction, nodes)):
        return NODE_WIDTH, NODE_HEIGHT
    return NODE_WIDTH - _CHARACTER_WIDTH * (_ONE_LINE - longest_label), NODE_HEIGHT / 2


def _box(model: Model, node: Node, corner: Position, width: float, height: float) -> Box:
    if isinstance(node, Question):
        return Box("question", *corner, width, height, node.label, node.gate.upper())
    if is_junction(node):
        left = corner[0] + (width - JUNCTION_WIDTH) / 2
        top = corner[1] + (height - JUNCTION_HEIGHT) / 2
        return Box("junction", left, top, JUNCTION_WIDTH, JUNCTION_HEIGHT, node.label)
    badge = "OR" if node.gate == "or" and prerequisites(model, node) else ""
    return Box("unreported" if node.auxiliary else "skill", *corner, width, height, node.label, badge)


def _frame(question: Graded, placed: dict[str, Box]) -> Box:
    first, last = placed[question.steps[0]], placed[question.steps[-1]]
    top = first.top - HEADING_HEIGHT + _FRAME
    badge = counted(len(question.steps), "mark")
    size = (first.width + 2 * _FRAME, last.bottom + _FRAME - top)
    return Box("marks", first.left - _FRAME, top, *size, question.label, badge)


def _cuts(boxes: list[Box]) -> list[float]:
    """Where strips begin and end, which is never within a box."""
    height = max(box.bottom for box in boxes) + _MARGIN
    cuts = [0.0]
    reached = 0.0
    if height > _TALLEST_IN_ONE_PIECE:
        least = max(_STRIP_HEIGHT, height / _MOST_STRIPS)
        for box in sorted(boxes, key=lambda box: box.top):
            cut = round((reached + box.top) / 2, 1)
            if reached <= cut <= box.top and cut - cuts[-1] >= least:
                cuts.append(cut)
            reached = max(reached, box.bottom)
    return [*cuts, height]


def _skills_spread(model: Model, spots: dict[str, Position]) -> dict[str, Position]:
    """On the canvas a column of skills follows the questions as they scroll. On paper it spans them."""
    column = {one.id for one in model.skills if one.id in spots and not stands_with_questions(model, one)}
    skills = [spots[node] for node in column]
    others = [spot for node, spot in spots.items() if node not in column]
    is_one_column = len({x for x, _ in skills}) == 1
    if not (is_one_column and others and all(abs(x - skills[0][0]) >= NODE_WIDTH for x, _ in others)):
        return spots
    top, bottom = min(y for _, y in others), max(y for _, y in others)
    ys = sorted(y for _, y in skills)
    pitch = (bottom - top) / len(column)
    if pitch * (len(column) - 1) <= max(ys[-1] - ys[0], NODE_HEIGHT * len(column)):
        return spots
    in_order = sorted(column, key=lambda node: (spots[node], node))
    return spots | {node: (skills[0][0], top + (row + 0.5) * pitch) for row, node in enumerate(in_order)}


def _tightened(
    spots: dict[str, Position], box_width: float, box_height: float, origin: Position
) -> dict[str, Position]:
    """Top left corners, with every wide gap narrowed."""
    row_scale = box_height / NODE_HEIGHT
    lefts = _closed_up({x for x, _ in spots.values()}, origin[0], box_width + _COLUMN_GAP)
    tops = _closed_up({y * row_scale for _, y in spots.values()}, origin[1], NODE_HEIGHT + _COLUMN_GAP)
    return {node: (lefts[x], tops[y * row_scale]) for node, (x, y) in spots.items()}


def _closed_up(coordinates: set[float], start: float, widest_step: float) -> dict[float, float]:
    moved = {}
    previous = min(coordinates)
    reached = float(start)
    for coordinate in sorted(coordinates):
        reached += min(coordinate - previous, widest_step)
        moved[coordinate], previous = round(reached, 1), coordinate
    return moved


def _edge(skill: Box, child: Box, importance: float, is_prerequisite: bool) -> Edge:
    path = _path(skill, child, is_prerequisite)
    return Edge(path, importance, is_prerequisite, min(skill.top, child.top), max(skill.bottom, child.bottom))


def _path(skill: Box, child: Box, is_prerequisite: bool) -> str:
    """A curve between the facing sides of two boxes, or an arc on the left between skills in a column."""
    y1, y2 = skill.top + skill.height / 2, child.top + child.height / 2
    rightwards = (skill.left + skill.width, child.left, 1)
    for x1, x2, way in (rightwards, (skill.left, child.left + child.width, -1)):
        if way * (x2 - x1) >= 0:
            return f"M{x1:g} {y1:g}C{(x1 + x2) / 2:g} {y1:g} {(x1 + x2) / 2:g} {y2:g} {x2:g} {y2:g}"
    if is_prerequisite:
        out = min(skill.left, child.left) - min(30 + abs(y2 - y1) / 5, _WIDEST_ARC)
        return f"M{skill.left:g} {y1 + 4:g}C{out:g} {y1 + 4:g} {out:g} {y2 - 4:g} {child.left:g} {y2 - 4:g}"
    y1, y2 = (skill.bottom, child.top) if y1 < y2 else (skill.top, child.bottom)
    return f"M{skill.left + skill.width / 2:g} {y1:g}L{child.left + child.width / 2:g} {y2:g}"
