"""Skills in one column and questions in one or two beside it, in an order in which few links cross.

A skill stands below its prerequisites, whose links are drawn as arcs on the left. A junction stands in the
gap, beside the first question that uses it.
"""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import networkx as nx

from noisygate.layout.sizes import HEADING_HEIGHT, JUNCTION_HEIGHT, JUNCTION_OFFSET, NODE_WIDTH, ROW_PITCH
from noisygate.model import Graded, Item, Model, Position, Question, Skill, steps_of
from noisygate.model.structure import stands_with_questions

# The widest drawing, and the tallest column of skills, can be read whole on a laptop.
_NARROW_GAP, _WIDE_GAP = 150, 290
_SKILLS_HEIGHT = 11 * ROW_PITCH
_MOST_ON_ONE_SIDE = 10
_LEAST_SPREAD = 0.7  # The share of the height that a short column covers, rather than bunching up.
_JUNCTION_PITCH = JUNCTION_HEIGHT + 6
_MOST_SWEEPS = 8
# The search for fewer crossings stops after placing this many nodes and links, and not by the clock.
_EFFORT = 24_000
# Skills and questions go by their index. `needs[question]` lists the question's skills.
_Needs = Sequence[Sequence[int]]


def in_test_order(model: Model) -> dict[str, Position]:
    """A position for every node that is drawn, with the questions in one column as the test lists them."""
    skills, junctions = _split_skills(model)
    return _placed(model, skills, junctions, [model.items])


def tidy(model: Model) -> dict[str, Position]:
    """A position for every node that is drawn, with few crossings, whatever positions the model holds."""
    skills, junctions = _split_skills(model)
    index = {skill.id: number for number, skill in enumerate(skills)}
    needs = [
        [index[skill] for step in _steps(model, item) for skill in _needed(step, junctions)]
        for item in model.items
    ]
    # Arcs and junctions take the room that questions on the left would need.
    is_plain = not junctions and not any(link.skill in index for skill in skills for link in skill.links)
    columns = _fewest_crossings(needs, len(skills), 2 if is_plain and len(needs) > _MOST_ON_ONE_SIDE else 1)
    sides = [[model.items[item] for item in side] for side in columns.sides]
    return _placed(model, [skills[skill] for skill in columns.skills], junctions, sides)


def _split_skills(model: Model) -> tuple[list[Skill], dict[str, Skill]]:
    """Those of the column, and the junctions that stand with questions."""
    ability = model.general_ability
    junctions = {skill.id: skill for skill in model.skills if stands_with_questions(model, skill)}
    return [skill for skill in model.skills if skill is not ability and skill.id not in junctions], junctions


def _steps(model: Model, item: Item) -> list[Question]:
    return [model.question(step) for step in steps_of(item)]


def _needed(question: Question, junctions: dict[str, Skill]) -> list[str]:
    """The skills of the column that a question links to, directly or through a junction."""
    routes = (junctions[link.skill].links if link.skill in junctions else [link] for link in question.links)
    return [link.skill for route in routes for link in route]


def _placed(
    model: Model, skills: list[Skill], junctions: dict[str, Skill], sides: Sequence[Sequence[Item]]
) -> dict[str, Position]:
    is_wide = len(sides) == 1 and (junctions or len(model.questions) > _MOST_ON_ONE_SIDE)
    offset = NODE_WIDTH + (_WIDE_GAP if is_wide else _NARROW_GAP)
    skills_height = ROW_PITCH * (len(skills) - 1)
    spots: dict[str, Position] = {}
    for x, side in zip((offset, -offset), sides, strict=False):
        ys = _stacked(model, side, junctions)
        start = max(0, min(skills_height, _SKILLS_HEIGHT) - max(ys.values(), default=0)) // 2
        spots |= {
            node: (float(x - JUNCTION_OFFSET * (node in junctions)), start + y) for node, y in ys.items()
        }

    lowest = max((y for _, y in spots.values()), default=0)
    height = max(skills_height, int(min(lowest, _SKILLS_HEIGHT)))
    wishes: dict[str, list[float]] = {skill: [] for skill in _prerequisites_first(skills)}
    for question in model.questions:
        for skill in _needed(question, junctions):
            wishes[skill].append(spots[question.id][1] * height / max(lowest, height, 1))
    skill_ys = _spread({skill: fmean(ys or [height]) for skill, ys in wishes.items()}, height)
    return {skill: (0.0, y) for skill, y in skill_ys.items()} | spots


def _stacked(model: Model, items: Sequence[Item], junctions: dict[str, Skill]) -> dict[str, float]:
    """The height of each question and junction. The marks of a question keep the usual pitch."""
    ys: dict[str, float] = {}
    top = -ROW_PITCH / 2
    for item in items:
        steps = _steps(model, item)
        linked = dict.fromkeys(link.skill for step in steps for link in step.links)
        beside = [skill for skill in linked if skill in junctions and skill not in ys]
        top += HEADING_HEIGHT if isinstance(item, Graded) else 0
        height = max(ROW_PITCH * len(steps), _JUNCTION_PITCH * len(beside))
        for nodes, pitch in (([step.id for step in steps], ROW_PITCH), (beside, _JUNCTION_PITCH)):
            first = top + (height - pitch * (len(nodes) - 1)) / 2
            ys |= {node: first + row * pitch for row, node in enumerate(nodes)}
        top += height + (6 if isinstance(item, Graded) else 0)
    return ys


def _prerequisites_first(skills: list[Skill]) -> list[str]:
    """The given order, except that a skill waits for those that it builds on."""
    rank = {skill.id: number for number, skill in enumerate(skills)}
    graph = nx.DiGraph(
        [(link.skill, skill.id) for skill in skills for link in skill.links if link.skill in rank]
    )
    graph.add_nodes_from(rank)
    return list(nx.lexicographical_topological_sort(graph, key=rank.__getitem__))


def _spread(wishes: dict[str, float], height: int) -> dict[str, float]:
    """Heights near the wishes that keep their order and their distance: an isotonic regression."""
    pitch = max(ROW_PITCH, int(_LEAST_SPREAD * height / max(len(wishes), 1)))
    slack = height - pitch * (len(wishes) - 1)
    blocks: list[tuple[float, int]] = []  # Runs of neighbours that press on each other: total and count.
    for row, wish in enumerate(wishes.values()):
        total, count = wish - row * pitch, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            above = blocks.pop()
            total, count = total + above[0], count + above[1]
        blocks.append((total, count))
    shifts = [round(min(max(total / count, 0), slack)) for total, count in blocks for _ in range(count)]
    return {node: float(shifts[row] + row * pitch) for row, node in enumerate(wishes)}


class _Columns(NamedTuple):
    crossings: int
    skills: list[int]
    sides: list[list[int]]
    """The questions on the right, then those on the left if there are any, each from top to bottom."""


def _fewest_crossings(needs: _Needs, skill_count: int, side_count: int) -> _Columns:
    """Barycentre sweeps from two starting orders, then single skills are moved while that helps."""
    tries = _EFFORT // (1 + skill_count + len(needs) + sum(map(len, needs)))
    sweeps = max(2, min(_MOST_SWEEPS, tries))
    swept = (
        found
        for start in _starting_orders(needs, skill_count)
        for found in _sweep(needs, start, side_count, sweeps)
    )
    best = min(swept, key=lambda columns: columns.crossings)
    linked = len({skill for needed in needs for skill in needed})
    while True:
        before = best.crossings
        for old, new in _moves(linked):
            if best.crossings == 0 or (tries := tries - 1) < 0:
                return best
            skills = best.skills.copy()
            skills.insert(new, skills.pop(old))
            best = min(
                best, _place_questions(needs, skills, side_count), key=lambda columns: columns.crossings
            )
        if best.crossings == before:
            return best


def _starting_orders(needs: _Needs, skill_count: int) -> Iterator[list[int]]:
    """The model's own order, then one that keeps neighbours close. Unlinked skills come last in both."""
    graph = nx.Graph([(skill, skill_count + row) for row, needed in enumerate(needs) for skill in needed])
    unlinked = [skill for skill in range(skill_count) if skill not in graph]
    components = sorted(map(sorted, nx.connected_components(graph)))
    yield [node for component in components for node in component if node < skill_count] + unlinked
    # The last node that a breadth-first search reaches lies at one end of its component.
    farthest = [[*nx.single_source_shortest_path_length(graph, component[0])][-1] for component in components]
    walked = (node for far in farthest for node in nx.single_source_shortest_path_length(graph, far))
    yield [node for node in walked if node < skill_count] + unlinked


def _sweep(needs: _Needs, skills: list[int], side_count: int, times: int) -> Iterator[_Columns]:
    for _ in range(times):
        columns = _place_questions(needs, skills, side_count)
        yield columns
        rows = _rows_of_questions(needs, columns)
        skills = sorted(skills, key=lambda skill: fmean(rows[skill] or [len(needs)]))
        if skills == columns.skills:
            return


def _rows_of_questions(needs: _Needs, columns: _Columns) -> list[list[int]]:
    """For each skill, the rows in which its questions stand."""
    rows: list[list[int]] = [[] for _ in columns.skills]
    for side in columns.sides:
        for row, question in enumerate(side):
            for skill in needs[question]:
                rows[skill].append(row)
    return rows


def _moves(count: int) -> Iterator[tuple[int, int]]:
    """Every way to take one of `count` rows and put it elsewhere, the shortest first."""
    for distance in range(1, count):
        for row in range(count - distance):
            yield row, row + distance
            if distance > 1:
                yield row + distance, row


def _place_questions(needs: _Needs, skills: list[int], side_count: int) -> _Columns:
    """Deal the questions out by the mean row of their skills, each to the side where it crosses least."""
    row_of = {skill: row for row, skill in enumerate(skills)}
    rows = [[row_of[skill] for skill in needed] for needed in needs]
    centres = [sum(linked) / len(linked) if linked else len(skills) for linked in rows]
    sides: list[list[int]] = [[] for _ in range(side_count)]
    linked_rows: list[list[int]] = [[] for _ in sides]
    crossings = 0
    for dealt, question in enumerate(sorted(range(len(needs)), key=centres.__getitem__)):
        # A side may run a little ahead, but the two end up equally long.
        room = min(dealt // len(sides) + 2, -(-len(needs) // len(sides)))
        added, _, side = min(
            (sum([len(taken) - bisect_right(taken, row) for row in rows[question]]), len(sides[side]), side)
            for side, taken in enumerate(linked_rows)
            if len(sides[side]) < room
        )
        crossings += added
        sides[side].append(question)
        for row in rows[question]:
            insort(linked_rows[side], row)
    return _Columns(crossings, skills, sides)
