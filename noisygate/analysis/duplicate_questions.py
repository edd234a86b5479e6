"""Questions that the model cannot tell apart, such as one rubric item repeated for each task."""

from collections import defaultdict
from collections.abc import Hashable

from noisygate.inference import in_any_order
from noisygate.model import Item, Model, Question, steps_of


def copies(model: Model) -> list[list[Item]]:
    """Every item of the test, in groups that share gates, links, numbers and the order of marks."""
    groups = defaultdict(list)
    for item in model.items:
        steps = tuple(_likeness(model.question(step)) for step in steps_of(item))
        groups[steps, len(steps) > 1 and in_any_order(item)].append(item)
    return list(groups.values())


def _likeness(question: Question) -> Hashable:
    links = frozenset((link.skill, link.lambda_) for link in question.links)
    return question.gate, question.leak, question.floor or 0, links
