"""The positions that a model holds: completing them, and making room without moving what need not move."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from noisygate import limits
from noisygate.layout.columns import in_test_order
from noisygate.layout.sizes import HEADING_HEIGHT, NODE_HEIGHT, NODE_WIDTH, ROW_PITCH
from noisygate.model import Graded, Model, Node, Position


def short_of_room(model: Model) -> list[Graded]:
    """The questions that have a place in the drawing, and marks that have none."""
    return [
        whole
        for whole in model.graded
        if model.question(whole.steps[0]).position
        and any(model.question(step).position is None for step in whole.steps)
    ]


def room_for_marks(spots: Mapping[str, Position], graded: Sequence[Graded]) -> dict[str, Position]:
    """Only the first mark of each question has a spot. What is below moves down as far as it must."""
    places = {node: at for at, node in enumerate(spots)}
    xs, ys = np.array(list(spots.values()), dtype=float).T
    for whole in sorted(graded, key=lambda each: spots[each.steps[0]][1]):
        at = places[whole.steps[0]]
        top, is_in_column = ys[at], abs(xs - xs[at]) < NODE_WIDTH
        above, below = ys[is_in_column & (ys < top)], is_in_column & (ys > top)
        ys[at] = max(top, above.max(initial=-np.inf) + ROW_PITCH + HEADING_HEIGHT)
        bottom = ys[at] + ROW_PITCH * len(whole.steps)
        ys[below] += max(bottom - ys[below].min(initial=np.inf), 0)
        # The next question in this column must keep clear of the last mark.
        ys[at] = bottom - ROW_PITCH
    for whole in graded:
        ys[places[whole.steps[0]]] -= ROW_PITCH * (len(whole.steps) - 1)
    heights = np.minimum(ys, limits.COORDINATE).tolist()
    return dict(zip(spots, zip(xs.tolist(), heights, strict=True), strict=True))


def positions(model: Model) -> dict[str, Position]:
    """The stored positions, and a free spot for each node that has none. Marks stand under their first."""
    ability, cramped = model.general_ability, short_of_room(model)
    later = {step for whole in cramped for step in whole.steps[1:]}
    nodes = [node for node in model.nodes if node is not ability and node.id not in later]
    spots = {node.id: node.position for node in nodes if node.position is not None}
    if not spots:
        return in_test_order(model)
    if len(spots) < len(nodes):
        wishes = _below_their_kind(model, nodes) if 2 * len(spots) > len(nodes) else None
        unplaced = {node.id for node in nodes} - spots.keys()
        wishes = wishes or {node: spot for node, spot in in_test_order(model).items() if node in unplaced}
        spots |= _free_spots(wishes, _TakenSpots(spots.values()))
    spots = _stacked(spots, (whole for whole in model.graded if whole.steps[-1] not in later))
    return _stacked(room_for_marks(spots, cramped), model.graded) if cramped else spots


def _stacked(spots: dict[str, Position], graded: Iterable[Graded]) -> dict[str, Position]:
    for question in graded:
        x, y = spots[question.steps[0]]
        y = min(y, limits.COORDINATE - ROW_PITCH * len(question.steps))
        spots |= {step: (x, y + row * ROW_PITCH) for row, step in enumerate(question.steps)}
    return spots


def _free_spots(wishes: dict[str, Position], taken: "_TakenSpots") -> dict[str, Position]:
    spots = {node: spot for node, spot in wishes.items() if taken.claim(spot)}
    # The rest slide down their column, each starting where the one before it came to rest.
    reached: dict[float, float] = {}
    for node in sorted(wishes.keys() - spots.keys(), key=lambda node: (wishes[node], node)):
        x, y = wishes[node]
        y = max(y, reached.get(x, y))
        while not taken.claim((x, y)):
            y += ROW_PITCH
        spots[node], reached[x] = (x, y), y
    return spots


def _below_their_kind(model: Model, nodes: list[Node]) -> dict[str, Position] | None:
    """Spots that continue a drawing, under its lowest skill and question. None where there are none."""
    lowest_start = limits.COORDINATE - 2 * ROW_PITCH * len(nodes)
    first_marks = {question.steps[0] for question in model.graded}
    wishes: dict[str, Position] = {}
    for kind in dict.fromkeys(map(type, nodes)):
        alike = [node for node in nodes if isinstance(node, kind)]
        if unplaced := [node.id for node in alike if node.position is None]:
            placed = [node.position for node in alike if node.position and node.position[1] < lowest_start]
            if not placed:
                return None
            x, y = max(placed, key=lambda spot: spot[1])
            for node in unplaced:
                y += ROW_PITCH + (HEADING_HEIGHT if node in first_marks else 0)
                wishes[node] = (x, y)
    return wishes


class _TakenSpots:
    """Boxes filed under the cells of a grid, so that only neighbours need comparing."""

    def __init__(self, spots: Iterable[Position]) -> None:
        self._cells: dict[Position, set[Position]] = defaultdict(set)
        for x, y in spots:
            self._cells[x // NODE_WIDTH, y // ROW_PITCH].add((x, y))

    def claim(self, spot: Position) -> bool:
        """Take the spot if it is free."""
        x, y = spot
        column, row = x // NODE_WIDTH, y // ROW_PITCH
        cells = product((column - 1, column, column + 1), (row - 1, row, row + 1))
        near = (other for cell in cells for other in self._cells.get(cell, ()))
        if any(abs(x - other[0]) <= NODE_WIDTH and abs(y - other[1]) <= NODE_HEIGHT for other in near):
            return False
        self._cells[column, row].add(spot)
        return True
