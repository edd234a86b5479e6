"""The chart for a skill that goes together with others: posteriors against its share among all learners.

That share moves two parameters at once, so its curve is not four numbers. It is solved exactly at every
position of the slider instead.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from noisygate.elicitation.skill_correlation import AbilityCount
from noisygate.inference import is_exact, mastery_under
from noisygate.model import Answers, Model, Parameter, Skill
from noisygate.ui.core.charts import Line, curve_figure
from noisygate.ui.core.controls import count_key, count_title
from noisygate.ui.core.curves import Chart, chart_of, share_name

_POSITIONS = 100


def chart(
    count: AbilityCount, part: Model, skill: Skill, answers: Mapping[str, Answers], caption: str
) -> Chart:
    """A curve of `skill` for each named set of answers. `part` is all of the model that they bear on."""
    if not all(is_exact(part, each) for each in answers.values()):
        return "This question ties too many skills together to draw this curve. Sensitivity estimates it."
    counts = sorted({count.value, *(step / _POSITIONS for step in range(_POSITIONS + 1))})
    parameters: list[Parameter] = [count.prior, count.link]
    settings = [[values[each] for each in parameters] for values in map(count.values_at, counts)]
    column, named = part.reported_skills.index(skill), {share_name(skill): {}, **answers}
    reference, *lines = (Line(name, (0, 1, 1, 1)) for name in named)
    setting = replace(count.model.setting(count.prior), value=count.value, range=count.range)
    figure = curve_figure(lines, reference, count.prior, setting, count_title(count.model, count.skill))
    for trace, given in zip(figure["data"], named.values(), strict=True):
        heights = mastery_under(part, given, parameters, settings)[:, column]
        points = {"x": counts, "y": [None if np.isnan(height) else height for height in heights.tolist()]}
        trace |= points | {"meta": trace["meta"] | {"ends": points}}
    return chart_of(figure, count_key(count.skill), setting, caption)
