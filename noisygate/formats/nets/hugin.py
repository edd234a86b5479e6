"""Hugin's NET language."""

from noisygate.formats.nets.identifiers import one_line
from noisygate.formats.nets.totals import Total
from noisygate.formats.nets.variables import Variable, check_table_size, variables
from noisygate.model import Model


def write_net(model: Model) -> bytes:
    check_table_size(model)
    nodes = variables(model)
    # Hugin's y runs upwards.
    bottom = sum(bound(node.position[1] for node in nodes) for bound in (min, max)) if nodes else 0
    lines = ["net", "{", f"  name = {_string(model.name)};", "}"]
    for node in nodes:
        lines += [
            f"node {node.name}",
            "{",
            f"  label = {_string(node.label)};",
            f"  position = ({node.position[0]} {bottom - node.position[1]});",
            f"  states = ({' '.join(map(_string, node.states))});",
            "}",
        ]
    for node in nodes:
        given = f" | {' '.join(node.parents)}" if node.parents else ""
        lines += [f"potential ({node.name}{given})", "{", f"  data = {_nested(node)};", "}"]
    return "\n".join([*lines, ""]).encode()


def _nested(node: Variable | Total) -> str:
    parts = [f"({row})" for row in node.table()]
    for size in map(len, reversed(node.parent_states)):
        parts = [
            "(" + "\n    ".join(parts[first : first + size]) + ")" for first in range(0, len(parts), size)
        ]
    return parts[0]


def _string(text: str) -> str:
    """Parsers disagree on escapes, so the signs that would need one are swapped for look-alikes."""
    return '"' + one_line(text).replace('"', "'").replace("\\", "/") + '"'
