"""Making room in a drawing, while all that is not in the way stays where the user put it."""

from collections.abc import Mapping, Sequence

import numpy as np

from noisygate import limits
from noisygate.layout.sizes import HEADING_HEIGHT, NODE_WIDTH, ROW_PITCH
from noisygate.model import Graded, Model, Position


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
