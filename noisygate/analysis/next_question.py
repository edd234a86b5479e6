"""Asking one question at a time."""

from noisygate.inference import infer, predict
from noisygate.model import Answers, Model, steps_of

SURE = 0.9
"""Stopping at 80%, where a verdict begins, loses too many of the whole test's verdicts."""
LEAST_BITS = 0.02


def next_question(model: Model, answers: Answers) -> str | None:
    """The question whose answer is expected to say most about the skills.

    Parameters
    ----------
    model, answers
        As for `infer`, whose errors it also raises.

    Returns
    -------
    str or None
        An id. A graded question is asked whole, unless some of its steps have answers; the next step is
        then named. None means stop: every skill is 90% sure either way, or no question is worth 0.02 bits.

    Examples
    --------
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [
    ...         {"id": "vague", "gate": "and", "links": [{"skill": "long", "lambda": 0.6}]},
    ...         {"id": "sharp", "gate": "and", "links": [{"skill": "long", "lambda": 0.05}]},
    ...     ],
    ... })
    >>> next_question(model, {}), next_question(model, {"sharp": True})
    ('sharp', None)
    """
    if all(max(chance, 1 - chance) >= SURE for chance in infer(model, answers).mastery.values()):
        return None
    predictions = predict(model, answers)
    worth = {}
    for item in model.items:
        if name := next((one for one in (item.id, *steps_of(item)) if one in predictions), None):
            worth[name] = predictions[name].information
    best = max(worth, key=worth.__getitem__, default=None)
    return best if best and worth[best] >= LEAST_BITS else None
