"""The immutable, validated model, and the names of its numbers."""

from noisygate.model.entries import (
    Gate,
    Graded,
    Item,
    Link,
    Node,
    Order,
    Origin,
    Position,
    Question,
    Range,
    Setting,
    Skill,
    steps_of,
)
from noisygate.model.network import Answers, Model
from noisygate.model.parameters import Floor, Judged, Lambda, Leak, Parameter, Prior, Share, Together

__all__ = [
    "Answers",
    "Floor",
    "Gate",
    "Graded",
    "Item",
    "Judged",
    "Lambda",
    "Leak",
    "Link",
    "Model",
    "Node",
    "Order",
    "Origin",
    "Parameter",
    "Position",
    "Prior",
    "Question",
    "Range",
    "Setting",
    "Share",
    "Skill",
    "Together",
    "steps_of",
]
