"""GeNIe's XDSL, with its own noisy gates or with full tables."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from noisygate.formats.markup import add_element, xml_file
from noisygate.formats.nets import xdsl_properties as properties
from noisygate.formats.nets.variables import (
    SKILL_STATES,
    TotalNode,
    Variable,
    check_table_size,
    identifier,
    numbers,
    unused,
    variables,
)
from noisygate.inference import chance_of
from noisygate.model import Link, Model, Question, Skill

_HALF_WIDTH, _HALF_HEIGHT = 70, 25


def write_xdsl(model: Model) -> bytes:
    return _document(model, noisy_gates=True)


def write_xdsl_tables(model: Model) -> bytes:
    check_table_size(model)
    return _document(model, noisy_gates=False)


def _document(model: Model, noisy_gates: bool) -> bytes:
    root = Element("smile", version="1.0", id=identifier(model.name, "model"), numsamples="10000")
    nodes = add_element(root, "nodes")
    extensions = add_element(root, "extensions")
    drawing = add_element(extensions, "genie", version="1.0", app="noisygate", name=model.name)
    if model.description:
        add_element(drawing, "comment", model.description)
    net, details = variables(model), properties.details_texts(model)
    taken = {variable.name.lower() for variable in net}
    gates = [variable for variable in net if isinstance(variable, Variable)]
    turned = {variable.name for variable in gates if _is_turned(variable)}
    for variable in gates:
        entry = variable.entry
        if not (noisy_gates and entry.links):
            node = _table(nodes, variable)
        elif isinstance(entry, Question) and entry.floor is not None:
            inside, outside = _in_two(variable, taken)
            add_element(_noisy_max(nodes, inside, turned), "property", variable.name, id=properties.INSIDE)
            _draw(drawing, inside)
            node = _table(nodes, outside, is_parent_turned=_is_turned(inside))
        else:
            node = _noisy_max(nodes, variable, turned)
        if entry.id != variable.name:
            add_element(node, "property", entry.id, id=properties.ID)
        if isinstance(entry, Question):
            add_element(node, "property", entry.gate, id=properties.GATE)
        if details:
            add_element(node, "property", details[entry.id], id=properties.DETAILS)
        _draw(drawing, variable)
    states = {node.get("id"): tuple(state.attrib["id"] for state in node.iter("state")) for node in nodes}
    for total in (variable for variable in net if isinstance(variable, TotalNode)):
        parent_states = tuple(states[name] for name in total.parents)
        _total(nodes, replace(total, parent_states=parent_states), noisy_gates)
        states[total.name] = total.states
        _draw(drawing, total)
    return xml_file(root)


def _total(nodes: Element, total: TotalNode, is_brief: bool) -> None:
    if is_brief:
        node, states = _node(nodes, "deterministic", total, total.states), total.states
        add_element(node, "resultingstates", " ".join(states[marks] for marks in total.results()))
    else:
        node = _table(nodes, total)
    add_element(node, "property", "yes", id=properties.TOTAL)


def _in_two(variable: Variable, taken: set[str]) -> tuple[Variable, Variable]:
    """A gate without a leak, and the question with that as its one decisive link."""
    name = unused(f"{variable.name}_skills", taken)
    question = variable.entry
    (x, y) = variable.position
    prior = float(question.gate == "and")
    gate = Skill(id="gate", gate=question.gate, prior=prior, links=question.links)
    gate = gate.model_copy(update={"label": f"Skills for {question.label}"})
    outside = question.model_copy(update={"links": (Link.model_validate({"skill": gate.id, "lambda": 0}),)})
    return (
        Variable(name, gate, variable.parents, (max(x - 2 * _HALF_WIDTH - 20, _HALF_WIDTH), y)),
        replace(variable, entry=outside, parents=(name,)),
    )


def _node(nodes: Element, tag: str, variable: Variable | TotalNode, states: tuple[str, ...]) -> Element:
    node = add_element(nodes, tag, id=variable.name)
    for state in states:
        add_element(node, "state", id=state)
    if variable.parents:
        add_element(node, "parents", " ".join(variable.parents))
    return node


def _table(nodes: Element, variable: Variable | TotalNode, is_parent_turned: bool = False) -> Element:
    node = _node(nodes, "cpt", variable, variable.states)
    add_element(node, "probabilities", " ".join(variable.table()[:: -1 if is_parent_turned else 1]))
    return node


def _is_turned(variable: Variable) -> bool:
    """Whether, as a noisy-MAX, it lists "lacks" or "wrong" first. Its children must allow for that."""
    return bool(variable.parents) and variable.entry.gate == "and"


def _noisy_max(nodes: Element, variable: Variable, turned: set[str]) -> Element:
    """GeNIe puts distinguished states last, the node's own and each parent's. An AND is an OR turned over."""
    entry, is_or = variable.entry, variable.entry.gate == "or"
    node = _node(nodes, "noisymax", variable, variable.states if is_or else variable.states[::-1])
    strengths = ["0 1" if is_or != (parent in turned) else "1 0" for parent in variable.parents]
    add_element(node, "strengths", " ".join(strengths))
    rows = [numbers([1 - link.lambda_, link.lambda_, 0, 1]) for link in entry.links]
    at_rest = {link.skill: not is_or for link in entry.links}
    leak = [float(chance_of(entry, at_rest, outcome)) for outcome in (is_or, not is_or)]
    add_element(node, "parameters", " ".join([*rows, numbers(leak)]))
    return node


def _draw(drawing: Element, variable: Variable | TotalNode) -> None:
    node = add_element(drawing, "node", id=variable.name)
    (x, y) = variable.position
    add_element(node, "name", variable.label)
    add_element(node, "interior", color="dcebfa" if variable.states == SKILL_STATES else "fff3d6")
    add_element(node, "outline", color="404040")
    add_element(node, "font", color="000000", name="Arial", size="8")
    box = [x - _HALF_WIDTH, y - _HALF_HEIGHT, x + _HALF_WIDTH, y + _HALF_HEIGHT]
    add_element(node, "position", numbers(box))
