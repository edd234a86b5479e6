"""Finding the numbers that give one skill or question its overall share.

The free numbers start from fixed values. All move by the same amount in log odds, each in the direction that
raises the share or each in the other. The share is monotone in each, so no other solution has a smaller
largest change in log odds.
"""

from collections.abc import Callable, Sequence
from math import exp, inf, log

from noisygate.elicitation.changes import Values
from noisygate.elicitation.implications import OverallShare
from noisygate.elicitation.skill_correlation import lambda_for
from noisygate.model import Floor, Lambda, Model, Node, Parameter, Prior, Question, Range, Skill
from noisygate.model.judgements import guess_of, is_by_hand, setting_or_zero, slip_of
from noisygate.model.network import settings_of
from noisygate.model.structure import ability_link

TOLERANCE = 1e-11
START_LEAK = 0.1
START_LAMBDA = 0.45
MODERATE_SHIFT = 4.0
"""Where a share is out of reach the numbers stop here, short of making any answer decisive."""

_SHIFTS = (0.5, 1.5, 3.0, 6.0, 12.0, 24.0, 48.0)
_MOST_STEPS = 40
_PLACES = 12
_OFF_THE_END = 0.01
"""A number at 0 or 1 has no log odds to move, and starts this far inside."""
# A sampled share moves in small jumps, so it cannot be hit exactly.
_SAMPLED_TOLERANCE = 0.005

Path = Callable[[float], Values]
"""A node's free numbers after each shift. A higher shift gives a higher share."""


class ShareSolver:
    """For one node, whose linked skills and `earlier` marks have their final numbers."""

    def __init__(
        self, model: Model, node: Node, gap: float, earlier: Sequence[Question] | None = None
    ) -> None:
        self._model, self._node, self._gap = model, node, gap
        self._share = OverallShare(model, node, earlier)
        self._start = {each: _start(node, each) for each in free_numbers(model, node)}

    def values_for(self, wanted: float, most: float = inf) -> Values:
        """The free numbers, at most this shift from their start, and whatever else follows from the share."""
        values_at = self._path(wanted)
        shift, miss = find_root(lambda shift: self._share.under(values_at(shift)) - wanted)
        if abs(miss) > (TOLERANCE if self._share.exact else _SAMPLED_TOLERANCE):
            most = min(most, MODERATE_SHIFT)
        found = values_at(min(max(shift, -most), most))
        return {each: round(value, _PLACES) for each, value in found.items()}

    def reach(self, wanted: float) -> Range:
        """The lowest and the highest share, with the guess that goes with `wanted`."""
        values_at = self._path(wanted)
        return self._share.under(values_at(-_SHIFTS[-1])), self._share.under(values_at(_SHIFTS[-1]))

    def _path(self, wanted: float) -> Path:
        return log_odds_path(self._model, self._node, self._start, self._gap, guess_for(self._node, wanted))


def free_numbers(model: Model, node: Node) -> list[Parameter]:
    """Those that move to give a share. Options give the guess, and the strength the λ from the ability."""
    tied = guess_of(node) if isinstance(node, Question) and node.options else ability_link(model, node)
    return [
        each
        for each, setting in settings_of(node)
        if not (is_by_hand(setting) or isinstance(each, Floor) or each == tied)
    ]


def guess_for(node: Node, share: float | None) -> Values:
    """That of a multiple-choice question. On a hard one the wrong options draw more than their part."""
    if not (isinstance(node, Question) and node.options) or is_by_hand(setting_or_zero(node, guess_of(node))):
        return {}
    return {guess_of(node): 1 / node.options if share is None else min(1 / node.options, share / 2)}


def _start(node: Node, parameter: Parameter) -> float:
    if isinstance(parameter, Lambda):
        return START_LAMBDA
    return 1 - START_LEAK if isinstance(node, Skill) and node.gate == "and" else START_LEAK


def shifted(value: float, shift: float) -> float:
    """
    >>> round(shifted(0.5, log(3)), 12), round(shifted(0, 0), 12)
    (0.75, 0.01)
    """
    if not 1e-9 < value < 1 - 1e-9:
        value = _OFF_THE_END if value < 0.5 else 1 - _OFF_THE_END
    return 1 / (1 + exp(-log(value / (1 - value)) - shift))


def log_odds_path(model: Model, node: Node, start: Values, gap: float, fixed: Values | None = None) -> Path:
    """From `start`. The `fixed` values come along unchanged."""
    signs = {each: _direction(node, each) for each in start}
    link = ability_link(model, node)
    follows = link if link and not is_by_hand(dict(settings_of(node))[link]) else None

    def values_at(shift: float) -> Values:
        values = {each: shifted(start[each], signs[each] * shift) for each in start} | dict(fixed or {})
        if isinstance(node, Question):
            _keep_guess_below_skill(node, values, start)
        elif follows:
            values[follows] = lambda_for(node, values.get(Prior(node.id), node.prior), gap)
        return values

    return values_at


def _direction(node: Node, parameter: Parameter) -> int:
    """1 if a higher value gives more learners the skill or the right answer, and −1 if fewer."""
    if isinstance(parameter, Lambda):
        return 1 if node.gate == "and" else -1
    return -1 if isinstance(node, Question) and parameter == slip_of(node) else 1


def _keep_guess_below_skill(question: Question, values: dict[Parameter, float], free: Values) -> None:
    """Learners who can do a question are never made worse at it than those who guess."""
    guess, slip = guess_of(question), slip_of(question)
    for one, other in ((slip, guess), (guess, slip)):
        if one in free:
            values[one] = min(values[one], 1 - values.get(other, getattr(question, other.key) or 0.0))


def find_root(rising: Callable[[float], float], tolerance: float = TOLERANCE) -> tuple[float, float]:
    """Where a rising function is 0, or as far towards that as the shifts go, and its value there.

    It steps outwards to a change of sign, and then uses the Illinois form of regula falsi.
    """
    near, at_near = far, at_far = 0.0, rising(0.0)
    side = -1 if at_near > 0 else 1
    for size in _SHIFTS:
        if side * at_far >= -tolerance:
            break
        near, at_near, far = far, at_far, side * size
        at_far = rising(far)
    for _ in range(_MOST_STEPS):
        if abs(at_far) <= tolerance or at_near * at_far > 0:
            break
        new = far - at_far * (far - near) / (at_far - at_near)
        at_new = rising(new)
        near, at_near = (far, at_far) if at_new * at_far < 0 else (near, at_near / 2)
        far, at_far = new, at_new
    return far, at_far
