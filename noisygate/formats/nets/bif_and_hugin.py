"""Writing BIF, the Bayesian interchange format, in its text and XML forms, and Hugin's NET language."""

from itertools import product
from xml.etree.ElementTree import Element

from noisygate.formats.markup import add_element, xml_file
from noisygate.formats.nets.variables import (
    TotalNode,
    Variable,
    check_table_size,
    identifier,
    one_line,
    variables,
)
from noisygate.model import Model


def write_bif(model: Model) -> bytes:
    check_table_size(model)
    nodes = variables(model)
    lines = [f"network {identifier(model.name, 'model')} {{", "}"]
    for node in nodes:
        if node.label != node.name:
            # A comment, because parsers do not agree on the syntax of a property.
            lines.append(f"// {one_line(node.label)}")
        lines += [
            f"variable {node.name} {{",
            f"  type discrete [ {len(node.states)} ] {{ {', '.join(node.states)} }};",
            "}",
        ]
    for node in nodes:
        lines += _probability(node)
    return "\n".join([*lines, ""]).encode()


def write_xmlbif(model: Model) -> bytes:
    check_table_size(model)
    root, nodes = Element("BIF", VERSION="0.3"), variables(model)
    network = add_element(root, "NETWORK")
    add_element(network, "NAME", identifier(model.name, "model"))
    for node in nodes:
        variable = add_element(network, "VARIABLE", TYPE="nature")
        add_element(variable, "NAME", node.name)
        for state in node.states:
            add_element(variable, "OUTCOME", state)
        # Parsers split a property at every equals sign, so those of the label become full-width ones.
        add_element(variable, "PROPERTY", "label = " + node.label.replace("=", "\uff1d"))
        add_element(variable, "PROPERTY", f"position = {node.position}")
    for node in nodes:
        definition = add_element(network, "DEFINITION")
        add_element(definition, "FOR", node.name)
        for parent in node.parents:
            add_element(definition, "GIVEN", parent)
        add_element(definition, "TABLE", " ".join(node.table()))
    return xml_file(root)


def _probability(node: Variable | TotalNode) -> list[str]:
    rows = [row.replace(" ", ", ") for row in node.table()]
    if not node.parents:
        return [f"probability ( {node.name} ) {{", f"  table {rows[0]};", "}"]
    cases = product(*node.parent_states)
    return [
        f"probability ( {node.name} | {', '.join(node.parents)} ) {{",
        *(f"  ({', '.join(case)}) {row};" for case, row in zip(cases, rows, strict=True)),
        "}",
    ]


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


def _nested(node: Variable | TotalNode) -> str:
    parts = [f"({row})" for row in node.table()]
    for size in map(len, reversed(node.parent_states)):
        groups = (parts[first : first + size] for first in range(0, len(parts), size))
        parts = ["(" + "\n    ".join(group) + ")" for group in groups]
    return parts[0]


def _string(text: str) -> str:
    """Parsers disagree on escapes, so the signs that would need one are swapped for look-alikes."""
    return '"' + one_line(text).replace('"', "'").replace("\\", "/") + '"'
