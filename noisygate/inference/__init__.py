"""What answers say about skills, and how that depends on each parameter. See docs/mathematics.md.

Other packages use only the names here.
"""

from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.arrays import reported_skill
from noisygate.inference.curves import Curve, parameter_curves, sensitivity
from noisygate.inference.evidence import bearing_skills, by_step, table_by_step
from noisygate.inference.gates import chance_of, full_table
from noisygate.inference.joints import posterior_draws
from noisygate.inference.likelihood import ClassLikelihood, log_likelihood
from noisygate.inference.marks import chances_of_marks, chances_won, in_any_order, log_chance_of_answer
from noisygate.inference.population import (
    Learners,
    Shares,
    draw_learners,
    part_bearing_on,
    revealing,
    shares,
    skill_shares,
)
from noisygate.inference.posterior import Result, infer, is_exact, mastery_under, mastery_without, solve_under
from noisygate.inference.prediction import Prediction, predict
from noisygate.inference.scoring import Progress, Scores, score, score_in_detail, stage
from noisygate.inference.solving import Effort

__all__ = [
    "Bools",
    "ClassLikelihood",
    "Curve",
    "Effort",
    "Floats",
    "Ints",
    "Learners",
    "Prediction",
    "Progress",
    "Result",
    "Scores",
    "Shares",
    "bearing_skills",
    "by_step",
    "chance_of",
    "chances_of_marks",
    "chances_won",
    "draw_learners",
    "full_table",
    "in_any_order",
    "infer",
    "is_exact",
    "log_chance_of_answer",
    "log_likelihood",
    "mastery_under",
    "mastery_without",
    "parameter_curves",
    "part_bearing_on",
    "posterior_draws",
    "predict",
    "reported_skill",
    "revealing",
    "score",
    "score_in_detail",
    "sensitivity",
    "shares",
    "skill_shares",
    "solve_under",
    "stage",
    "table_by_step",
]
