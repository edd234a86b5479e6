"""The arguments that several commands share, and reading and protecting the files that they name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from noisygate.cli.terminal import report_notes
from noisygate.errors import FormatError, ModelError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.files import ending_of, read_bytes
from noisygate.formats.imports import MODEL_ENDINGS, read_model
from noisygate.formats.model_file import loads
from noisygate.model import Model

ModelArgument = Annotated[
    Path,
    typer.Argument(metavar="MODEL", help="A model file (.json), or any file that convert reads unaided."),
]
ModelOutput = Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="The model file to write.")]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook to read.")]
HeadingsOption = Annotated[
    str | None, typer.Option(metavar="ROW", help="The number of the row with a table's headings, or 'none'.")
]
EncodingOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of text that is not Unicode, such as cp1250."),
]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Start each problem with the file that it is in."""
    try:
        yield
    except ChoiceNeededError as asked:
        raise ChoiceNeededError(asked.option, f"{path}: {asked}", asked.choices, asked.instead) from None
    except (FormatError, ModelError) as error:
        raise FormatError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None


def open_model(path: Path) -> Model:
    data = read_bytes(path)
    with naming(path):
        if ending_of(path.name) not in MODEL_ENDINGS and data.lstrip().startswith(b"{"):
            return loads(data)
        try:
            model, notes = read_model(data, path.name)
        except ChoiceNeededError as error:
            raise FormatError(
                f"{error} Answer this with `noisygate convert`, and use the file it writes"
            ) from None
    report_notes(f"{path}: {note}" for note in notes)
    return model


def refuse_to_overwrite(output: Path, *sources: Path) -> None:
    if output.is_file() and any(source.exists() and output.samefile(source) for source in sources):
        raise FormatError(f"{output} is also the input, which would be lost: write to another file")


def check_model_output(output: Path, *sources: Path) -> None:
    refuse_to_overwrite(output, *sources)
    if ending_of(output.name) not in (".json", ""):
        raise FormatError(
            f"{output}: name a file that ends in .json; `noisygate convert` writes other formats"
        )
