"""`noisygate convert`: a model from one format to another."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from noisygate.cli.inputs import EncodingOption, HeadingsOption, SheetOption, naming, refuse_to_overwrite
from noisygate.cli.terminal import report_notes
from noisygate.errors import FormatError
from noisygate.formats.exports import EXPORTS, Export
from noisygate.formats.files import ending_of, read_bytes, write_atomically
from noisygate.formats.imports import MODEL_ENDINGS, is_table, read_model
from noisygate.formats.messages import listed

_ENDINGS = list(dict.fromkeys(export.ending for export in EXPORTS))


def convert(
    source: Annotated[
        Path, typer.Argument(metavar="IN", help=f"The file to read: {', '.join(MODEL_ENDINGS)}.")
    ],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=f"The file to write: {', '.join(_ENDINGS)}.")],
    gate: Annotated[
        Literal["and", "or"] | None,
        typer.Option(
            help="For a table's questions that name no gate: every skill is needed, or any one will do."
        ),
    ] = None,
    cells: Annotated[
        Literal["lambda", "importance"] | None,
        typer.Option(help="What a table's numbers are. Importance is 1 minus lambda."),
    ] = None,
    zeros: Annotated[
        Literal["no-link", "decisive"] | None, typer.Option(help="What 0 means in a table of lambdas.")
    ] = None,
    rows: Annotated[
        Literal["questions", "skills"] | None, typer.Option(help="What each row of a table is.")
    ] = None,
    headings: HeadingsOption = None,
    role: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PLACE=ROLE",
            help="What a table's column or row is, as in B=label, Marks=marks or 7:9=ignore. Repeatable.",
        ),
    ] = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    states: Annotated[
        Literal["first", "second"] | None,
        typer.Option(help="Which state of an XDSL node means 'has' or 'right', where its name does not say."),
    ] = None,
    order: Annotated[
        Literal["pyagrum", "genie"] | None,
        typer.Option(help="Whose order of parents the tables of an XDSL file follow."),
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help=f"The format, whatever OUT's ending: {', '.join(each.key for each in EXPORTS)}.",
        ),
    ] = None,
) -> None:
    """Write a model or a Q-matrix in another format.

    The files' endings choose the formats. Where a file can be read in more than one way, the error names the
    option to add.
    """
    export = _export_for(target, to)
    refuse_to_overwrite(target, source)
    data = read_bytes(source)
    with naming(source):
        model, notes = read_model(
            data,
            source.name,
            gate=gate,
            cells=cells,
            zeros=zeros,
            rows=rows,
            headings=headings,
            role=role or (),
            sheet=sheet,
            encoding=encoding,
            states=states,
            order=order,
        )
    report_notes(notes)
    if (gate or cells) and not is_table(source.name):
        report_notes(["--gate and --cells were not used: they say how to read a table."])
    write_atomically(target, export.write(model))
    report_notes(f"{target}: {loss}" for loss in export.losses(model))


def _export_for(target: Path, key: str | None) -> Export:
    for export in EXPORTS:
        if export.key == key or (key is None and export.ending == ending_of(target.name)):
            return export
    if key is not None:
        raise FormatError(
            f"there is no format {key!r}; choose from {', '.join(each.key for each in EXPORTS)}"
        )
    raise FormatError(f"the ending of {target} names no format; the endings that work are {listed(_ENDINGS)}")
