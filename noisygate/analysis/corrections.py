"""The single changes that would make the model conclude what the expert concludes."""

import math
from dataclasses import dataclass

import numpy as np

from noisygate.errors import ModelError
from noisygate.inference import Curve, mastery_under, sensitivity
from noisygate.model import Answers, Model, Parameter, Prior

_TOLERANCE = 1e-9
# A value of 0 or 1 has no log-odds. To say how far a move away from it is, it counts as this close to it.
_NEARLY_NEVER = 0.001


@dataclass(frozen=True, slots=True)
class Correction:
    parameter: Parameter
    old: float
    new: float
    mastery: dict[str, float]
    """Every skill's posterior after the change."""
    exact: bool


@dataclass(frozen=True, slots=True)
class Corrections:
    options: list[Correction]
    """Smallest change in log-odds first. Empty if the target is out of reach, or is already met."""
    reach: tuple[float, float]
    """The lowest and the highest posterior that any single change can give."""
    already_met: bool
    exact: bool


def corrections(model: Model, answers: Answers, skill: str, target: float, *, limit: int = 5) -> Corrections:
    """Changes of one parameter each, after which the skill's posterior is `target`."""
    if not 0 <= target <= 1:
        raise ModelError(f"the posterior to aim for is {target}, and must be between 0 and 1")
    curves = dict(sensitivity(model, answers, skill))
    own = curves[Prior(skill)]
    already_met = abs(own(model.skill(skill).prior) - target) <= _TOLERANCE
    moves = [
        (parameter, model.setting(parameter).value, new)
        for parameter, curve in curves.items()
        if not already_met and (new := _solution(curve, target)) is not None
    ]
    moves = sorted(moves, key=lambda move: _distance(*move[1:]))[:limit]

    settings = np.tile([old for _, old, _ in moves], (len(moves), 1))
    np.fill_diagonal(settings, [new for _, _, new in moves])
    rows = mastery_under(model, answers, [parameter for parameter, _, _ in moves], settings)
    skills = [each.id for each in model.reported_skills]
    options = [
        Correction(*move, dict(zip(skills, row.tolist(), strict=True)), own.exact)
        for move, row in zip(moves, rows, strict=True)
        if not np.isnan(row).any()  # Sampling can lose its way at a value of 0 or 1.
    ]
    lowest, highest = zip(*(curve.reach for curve in curves.values()), strict=True)
    return Corrections(options, (min(lowest), max(highest)), already_met, own.exact)


def _solution(curve: Curve, target: float) -> float | None:
    """None also where the solution lies too close to 0 or 1 for a float to hold it."""
    new = curve.solve(target)
    return new if new is not None and abs(curve(new) - target) <= _TOLERANCE else None


def _distance(old: float, new: float) -> tuple[float, float]:
    """The change in log-odds. Moves to a certainty come last, in the order of their plain size."""
    plain = abs(new - old)
    if new in (0, 1):
        return math.inf, plain
    if old in (0, 1):
        old, new = (min(max(value, _NEARLY_NEVER), 1 - _NEARLY_NEVER) for value in (old, new))
    return abs(math.log(new) - math.log1p(-new) - math.log(old) + math.log1p(-old)), plain
