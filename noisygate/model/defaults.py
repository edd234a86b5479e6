"""The numbers that a new skill, question or link starts with. They are marked as defaults until set."""

from noisygate.model.entries import Gate, Node, Setting, is_junction
from noisygate.model.parameters import Lambda, Leak, Parameter, Prior

PRIOR = 0.5
GATE: Gate = "and"
LEAK = 0.1
LAMBDA = 0.2
ALTERNATIVE_LAMBDA = 0.0
"""Of a link into an "either of": whoever has the skill can use it."""


def of(node: Node, parameter: Parameter) -> float:
    """A floor's is 0, which changes nothing."""
    if isinstance(parameter, Lambda):
        return ALTERNATIVE_LAMBDA if is_junction(node) else LAMBDA
    if isinstance(parameter, Prior):
        return 0.0 if is_junction(node) else PRIOR
    return LEAK if isinstance(parameter, Leak) else 0.0


def restored(node: Node, parameter: Parameter, old: Setting) -> Setting:
    """A number that is a default again keeps its note."""
    return Setting(of(node, parameter), note=old.note, is_default=True)
