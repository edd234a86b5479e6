"""Every format that a model can be written in, and what each cannot hold of it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from noisygate.formats.messages import excerpt, listed
from noisygate.formats.model_file import dumps
from noisygate.formats.nets.bif_and_hugin import write_bif, write_net, write_xmlbif
from noisygate.formats.nets.variables import identifiers
from noisygate.formats.nets.xdsl_properties import keeps_details
from noisygate.formats.nets.xdsl_writing import write_xdsl, write_xdsl_tables
from noisygate.formats.q_matrix.writing import write_csv, write_tsv, write_xlsx
from noisygate.formats.tables.writing import XLSX_MIME
from noisygate.inference import in_any_order
from noisygate.model import Model
from noisygate.model.words import counted


def _lost_in_spreadsheet(model: Model) -> list[str]:
    return _left_out(_drawing(model))


def _lost_in_xdsl(model: Model) -> list[str]:
    return _left_out([] if keeps_details(model) else _remarks(model)) + _for_other_tools(model)


def _lost_in_bif(model: Model) -> list[str]:
    return _lost_in_tables(model, _drawing(model))


def _lost_in_tables(model: Model, more: Sequence[str] = ()) -> list[str]:
    description = ["the description"] if model.description else []
    sentences = _left_out([*_remarks(model), *description, *more]) + _for_other_tools(model)
    if changed := [f"{excerpt(old)} is {new}" for old, new in identifiers(model).items() if new != old]:
        examples = listed(changed[:2], len(changed))
        sentences.append(f"Names that other tools cannot read are changed: {examples}.")
    return sentences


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
    if any(setting.origin for setting in settings):
        parts.append("the shares and classes that numbers came from")
    if any(each.is_default for each in settings) or any(each.gate_is_default for each in model.questions):
        parts.append("which values are still defaults")
    return parts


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


class Export(NamedTuple):
    """`write` raises FormatError, at once, where the model is too large for the format.

    `losses` gives sentences on what the file cannot hold of a model.
    """

    key: str
    title: str
    purpose: str
    ending: str
    mime: str
    write: Callable[[Model], bytes]
    losses: Callable[[Model], list[str]]


EXPORTS = (
    Export(
        "json",
        "Model file (JSON)",
        "Keeps everything, to open here again or to use in a program.",
        ".json",
        "application/json",
        lambda model: dumps(model).encode(),
        lambda _: [],
    ),
    Export(
        "xlsx",
        "Excel workbook",
        "For a colleague to read and edit; it opens here again.",
        ".xlsx",
        XLSX_MIME,
        write_xlsx,
        _lost_in_spreadsheet,
    ),
    Export(
        "csv",
        "Table (CSV)",
        "The same table as the workbook, for R, Python or any spreadsheet.",
        ".csv",
        "text/csv",
        write_csv,
        _lost_in_spreadsheet,
    ),
    Export(
        "tsv",
        "Table (TSV)",
        "The same table with tabs between its cells.",
        ".tsv",
        "text/tab-separated-values",
        write_tsv,
        _lost_in_spreadsheet,
    ),
    Export(
        "bif",
        "BIF",
        "Full probability tables, for pyAgrum, pgmpy and most other Bayesian-net libraries.",
        ".bif",
        "text/plain",
        write_bif,
        _lost_in_bif,
    ),
    Export(
        "xmlbif",
        "XMLBIF",
        "Full probability tables, for tools that read the XML form of BIF.",
        ".xmlbif",
        "application/xml",
        write_xmlbif,
        _lost_in_tables,
    ),
    Export(
        "net",
        "Hugin NET",
        "Full probability tables, for Hugin and tools that read its files.",
        ".net",
        "text/plain",
        write_net,
        _lost_in_tables,
    ),
    Export(
        "xdsl",
        "GeNIe XDSL, noisy gates",
        "For GeNIe and SMILE; stays small however many links a question has.",
        ".xdsl",
        "application/xml",
        write_xdsl,
        _lost_in_xdsl,
    ),
    Export(
        "xdsl-tables",
        "GeNIe XDSL, full tables",
        "For tools that read XDSL but not its noisy gates, such as pgmpy; for pyAgrum take BIF.",
        ".xdsl",
        "application/xml",
        write_xdsl_tables,
        _lost_in_xdsl,
    ),
)
"""Of two with the same ending, the first is the usual one."""
