"""What each kind of export cannot hold of a model, in sentences. Only what the model has is named."""

from noisygate.formats.messages import excerpt, listed
from noisygate.formats.nets.identifiers import identifiers
from noisygate.formats.nets.xdsl_properties import keeps_details
from noisygate.inference import in_any_order
from noisygate.model import Model
from noisygate.model.words import counted


def in_spreadsheet(model: Model) -> list[str]:
    return _left_out(_drawing(model))


def in_xdsl(model: Model) -> list[str]:
    return _left_out([] if keeps_details(model) else _remarks(model)) + _for_other_tools(model)


def in_plain_net(model: Model) -> list[str]:
    return _in_tables(model, [])


def in_bif(model: Model) -> list[str]:
    return _in_tables(model, _drawing(model))


def _in_tables(model: Model, more: list[str]) -> list[str]:
    description = ["the description"] if model.description else []
    changed = [
        f"{excerpt(node_id)} is {name}" for node_id, name in identifiers(model).items() if name != node_id
    ]
    renamed = [f"Names that other tools cannot read are changed: {listed(changed[:2], len(changed))}."]
    return [
        *_left_out([*_remarks(model), *description, *more]),
        *_for_other_tools(model),
        *(renamed if changed else []),
    ]


def _left_out(parts: list[str]) -> list[str]:
    return [f"Leaves out {listed(parts)}."] if parts else []


def _drawing(model: Model) -> list[str]:
    return ["the drawing’s positions"] if any(node.position for node in model.nodes) else []


def _remarks(model: Model) -> list[str]:
    settings = [model.setting(parameter) for parameter in model.parameters()]
    counts = {
        "range": sum(setting.range is not None for setting in settings),
        "note": sum(bool(setting.note) for setting in settings),
    }
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    has_defaults = any(setting.is_default for setting in settings) or any(
        question.gate_is_default for question in model.questions
    )
    if any(setting.origin for setting in settings):
        parts.append("the shares and classes that numbers came from")
    return [*parts, "which values are still defaults"] if has_defaults else parts


def _for_other_tools(model: Model) -> list[str]:
    sentences = []
    tallies = [excerpt(graded.label) for graded in model.graded if in_any_order(graded)]
    if len(tallies) < len(model.graded):
        sentences.append(
            "Other tools see each mark as a question of its own: for 2 marks, set the first two to right "
            "and the third to wrong, and leave any others unset."
        )
    if tallies:
        sentences.append(
            f"For marks in any order, as on {tallies[0]}, other tools get a node that adds them up: "
            "for 2 marks, set it to marks_2, and leave the single marks unset."
        )
    if unreported := [excerpt(skill.label) for skill in model.skills if skill.auxiliary]:
        sentences.append(f"Other tools show {listed(unreported[:3], len(unreported))} like any other skill.")
    return sentences
