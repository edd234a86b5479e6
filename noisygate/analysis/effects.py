"""How far each parameter alone can swing a skill's posterior: the numbers behind a tornado chart."""

from dataclasses import dataclass

from noisygate.errors import ModelError
from noisygate.inference import Curve, sensitivity
from noisygate.model import Answers, Model, Parameter, Setting


@dataclass(frozen=True, slots=True)
class Effect:
    """As the parameter goes from `low` to `high`, the posterior goes from `at_low` to `at_high`."""

    parameter: Parameter
    low: float
    high: float
    at_low: float
    at_high: float
    has_gap: bool
    """The answers are impossible at `low` or `high`. The posterior given there is the curve's limit."""
    exact: bool

    @property
    def swing(self) -> float:
        return abs(self.at_high - self.at_low)


def effects(
    model: Model, answers: Answers, skill: str, spread: float = 0.1, *, limit: int | None = None
) -> list[Effect]:
    """Every parameter, largest swing first. Each moves over its range, or else over its value ± `spread`."""
    if not 0 <= spread <= 1:
        raise ModelError(f"the spread is {spread}, and must be between 0 and 1")
    found = [
        _effect(parameter, model.setting(parameter), curve, spread)
        for parameter, curve in sensitivity(model, answers, skill).items()
    ]
    # Rounding keeps equal swings in the model's order, whatever their last digits.
    return sorted(found, key=lambda effect: -float(f"{effect.swing:.9g}"))[:limit]


def posterior_at(curve: Curve, value: float) -> float:
    """The curve's value, or its limit where the answers are impossible."""
    return curve.reach[0] if value in curve.gaps else curve(value)


def _effect(parameter: Parameter, setting: Setting, curve: Curve, spread: float) -> Effect:
    low, high = setting.range or (max(setting.value - spread, 0.0), min(setting.value + spread, 1.0))
    return Effect(
        parameter,
        low,
        high,
        posterior_at(curve, low),
        posterior_at(curve, high),
        has_gap=low in curve.gaps or high in curve.gaps,
        exact=curve.exact,
    )
