"""Exact inference for Bayesian nets of skills and questions with noisy-OR and noisy-AND gates."""

from noisygate.analysis.bounds import Bounds, bounds
from noisygate.analysis.next_question import next_question
from noisygate.elicitation.experts.pooling import pool
from noisygate.elicitation.sheet import elicit, shares
from noisygate.errors import AnswersError, FormatError, ImpossibleAnswersError, ModelError, NoisyGateError
from noisygate.fitting.calibration import calibrate
from noisygate.fitting.diagnosis import diagnose
from noisygate.fitting.fit import Fit, fit
from noisygate.formats.model_file import load, save
from noisygate.inference import (
    Curve,
    Prediction,
    Result,
    Scores,
    infer,
    log_likelihood,
    predict,
    score,
    score_in_detail,
    sensitivity,
)
from noisygate.model import Floor, Lambda, Leak, Model, Prior

__all__ = [
    "AnswersError",
    "Bounds",
    "Curve",
    "Fit",
    "Floor",
    "FormatError",
    "ImpossibleAnswersError",
    "Lambda",
    "Leak",
    "Model",
    "ModelError",
    "NoisyGateError",
    "Prediction",
    "Prior",
    "Result",
    "Scores",
    "bounds",
    "calibrate",
    "diagnose",
    "elicit",
    "fit",
    "infer",
    "load",
    "log_likelihood",
    "next_question",
    "pool",
    "predict",
    "save",
    "score",
    "score_in_detail",
    "sensitivity",
    "shares",
]
