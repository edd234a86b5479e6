"""How many learners each of the expert's numbers counts as."""

import math
from numbers import Real

import numpy as np

from noisygate.elicitation.working_out import wanted_share
from noisygate.errors import ModelError
from noisygate.inference import Floats
from noisygate.model import Model, Node, Setting
from noisygate.model.network import settings_of

USUAL_WEIGHT = 10.0
DEVIATIONS_IN_A_RANGE = 4
"""A range is read as two standard deviations to either side."""
_LEAST_FOR_A_RANGE = 1.0


def expert_weights(model: Model, weight: float) -> Floats:
    """For each of `model.parameters()`. It is infinite for a number that is to stay as it is."""
    if not (isinstance(weight, Real) and 0 <= weight < math.inf):
        raise ModelError(f"the weight is {weight!r}, and must be a number of learners: 0 or more")
    weights = [
        weight_of(setting, weight, _has_pooled_share(model, node) and setting.source == "worked out")
        for node in model.nodes
        for _, setting in settings_of(node)
    ]
    return np.array(weights, dtype=float)


def _has_pooled_share(model: Model, node: Node) -> bool:
    share = wanted_share(model, node)
    return share is not None and share.source == "pooled"


def weight_of(setting: Setting, weight: float, follows_pool: bool = False) -> float:
    """Agreement is no evidence: the range of a pool can make a number count for less, and never for more.

    >>> [weight_of(Setting(0.5, span, is_default=True), 10) for span in (None, (0.25, 0.75), (0.5, 0.5))]
    [5.0, 15.0, inf]
    """
    if setting.value in (0, 1):
        return math.inf
    if setting.range is None or weight == 0:
        return weight / 2 if setting.is_default else weight
    variance = ((setting.range[1] - setting.range[0]) / DEVIATIONS_IN_A_RANGE) ** 2
    # The size of the beta distribution with this mean and variance.
    size = setting.value * (1 - setting.value) / variance - 1 if variance else math.inf
    most = weight if follows_pool or setting.source == "pooled" else math.inf
    return min(max(size, _LEAST_FOR_A_RANGE), most)
