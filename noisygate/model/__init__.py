"""The immutable, validated model, and the names of its parameters."""

from noisygate.model.entries import (
    Gate,
    Graded,
    Item,
    Link,
    Node,
    Order,
    Position,
    Question,
    Range,
    Skill,
    steps_of,
)
from noisygate.model.network import Answers, Model
from noisygate.model.parameters import Floor, Lambda, Leak, Parameter, Prior, Setting

__all__ = [
    "Answers",
    "Floor",
    "Gate",
    "Graded",
    "Item",
    "Lambda",
    "Leak",
    "Link",
    "Model",
    "Node",
    "Order",
    "Parameter",
    "Position",
    "Prior",
    "Question",
    "Range",
    "Setting",
    "Skill",
    "steps_of",
]
