"""Search for an extreme corner along the exact curves. It may stop at a corner that is not the best."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from noisygate.analysis.bounds.clusters import Corner, Switch, corner_at
from noisygate.analysis.effects import posterior_at
from noisygate.checkpoints import checkpoint
from noisygate.inference import Curve
from noisygate.model import Parameter

_LEAST_GAIN = 1e-10


class Stop(NamedTuple):
    """A setting of the ranged parameters, with a skill's posterior and its curves there."""

    corner: Corner
    posterior: float
    curves: Mapping[Parameter, Curve]


def climb(
    visit: Callable[[Corner], Stop | None], start: Stop, switches: Sequence[Switch], sign: int, visits: int
) -> Stop:
    """Raise `sign` × the posterior until no single switch helps, or the visits run out.

    Every helpful switch is thrown at once. Where they spoil each other, the better half is tried, and so
    on down to the best one alone, which its curve shows to help.
    """
    here, moves = start, _helpful_moves(start, switches, sign)
    for _ in range(visits):
        checkpoint()
        if not moves:
            break
        there = visit(here.corner | {key: value for move in moves for key, value in move.items()})
        if there and sign * there.posterior > sign * here.posterior:
            here, moves = there, _helpful_moves(there, switches, sign)
        else:
            moves = moves[: len(moves) // 2]
    return here


def _helpful_moves(here: Stop, switches: Sequence[Switch], sign: int) -> list[Corner]:
    """The most helpful first."""
    found = []
    for switch in switches:
        gains = [0.0, 0.0]
        for parameter, choice in switch.items():
            curve = here.curves[parameter]
            for position, value in enumerate(choice):
                if value != here.corner[parameter]:
                    gains[position] += sign * (posterior_at(curve, value) - here.posterior)
        if max(gains) > _LEAST_GAIN:
            found.append((max(gains), corner_at(switch, gains.index(max(gains)))))
    return [move for _, move in sorted(found, key=lambda pair: -pair[0])]
