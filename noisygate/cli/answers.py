"""The file of a class's answers and the options for reading it, for every command that takes one."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO, Literal

import typer

from noisygate.cli.inputs import EncodingOption, HeadingsOption, SheetOption, naming
from noisygate.cli.terminal import progress_bar, report_notes, report_warning
from noisygate.formats.files import open_to_read, read_bytes
from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd

    from noisygate.formats.answers import AnswerStream, Options

AnswersArgument = Annotated[
    Path,
    typer.Argument(
        metavar="ANSWERS",
        allow_dash=True,
        help="A table of answers (CSV, TSV or a workbook), or - for standard input.",
    ),
]


@dataclass(frozen=True)
class ReadingOptions:
    """How to read ANSWERS. Each field is an option of every command that is marked `with_reading_options`."""

    key: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The right answers, where ANSWERS has what learners chose."),
    ] = None
    pass_mark: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE", help="The least share of a question's marks that is right, such as 0.5."
        ),
    ] = None
    names: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The heading or letter of the learners' names.")
    ] = None
    by_position: Annotated[
        bool,
        typer.Option(
            "--by-position", help="Take the questions in the model's order, whatever their headings."
        ),
    ] = False
    match: Annotated[
        Literal["label", "id"] | None,
        typer.Option(
            help="What a heading such as Q6 means, where a question's id and its label's number differ."
        ),
    ] = None
    blank: Annotated[
        Literal["wrong", "skipped", "unasked"],
        typer.Option(
            help="What a blank answer is. With skipped, only what an export shows as skipped is wrong."
        ),
    ] = "unasked"
    missing: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="A word or code that means not asked, such as 99. Repeatable."),
    ] = None
    attempt: Annotated[
        Literal["first", "last", "all"] | None,
        typer.Option(
            help="Which of a learner's attempts count. By default the first in a log, and else all."
        ),
    ] = None
    role: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PLACE=ROLE",
            help="What a column or row is, as in B=name, D:I=questions or 7=ignore. Repeatable.",
        ),
    ] = None
    rows: Annotated[
        Literal["learners", "questions", "answers"] | None, typer.Option(help="What each row of ANSWERS is.")
    ] = None
    headings: HeadingsOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None

    @property
    def files(self) -> list[Path]:
        """Those that the options name, which no output may replace."""
        return [self.key] if self.key else []


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command all the options for reading. It receives them as its parameter `reading`."""
    options = signature(ReadingOptions).parameters
    own = [each for each in signature(command).parameters.values() if each.name != "reading"]
    parameters = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in (*own, *options.values())]

    @wraps(command)
    def run(**arguments: Any) -> None:
        reading = ReadingOptions(**{name: arguments.pop(name) for name in options})
        command(reading=reading, **arguments)

    # Typer finds a command's options in these two.
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


@contextmanager
def open_class(
    path: Path, model: Model, reading: ReadingOptions, is_whole: bool = False
) -> Iterator["AnswerStream"]:
    """The answers, checked to the last row, to take a block at a time.

    How they were read is reported first. What may change a verdict comes last, where it stays in sight.
    """
    from noisygate.formats import answers  # Brings in pandas.

    options = _options(reading, model)
    with tempfile.SpooledTemporaryFile(max_size=2**24) as store:
        with _seekable(path) as file, naming(path), progress_bar("Checking", total=None) as show:
            stream = answers.AnswerStream(answers.lay_out(file, path.name, model, options), store)
            stream.read(show, is_whole)
        report_notes(stream.notes)
        try:
            yield stream
        finally:
            for doubt in stream.doubts:
                report_warning(doubt.text, doubt.ways, "note" if doubt.is_convention else "warning")


def read_class(path: Path, model: Model, reading: ReadingOptions) -> "pd.DataFrame":
    """The whole table of learners and questions, which must be within the limit on cells."""
    with open_class(path, model, reading, is_whole=True) as stream:
        return stream.table()


def _options(reading: ReadingOptions, model: Model) -> "Options":
    from noisygate.formats import answers

    options: dict[str, Any] = asdict(reading) | {
        "key": {},
        "role": reading.role or (),
        "missing": reading.missing or (),
    }
    if reading.pass_mark is not None:
        options["pass_mark"] = answers.pass_mark_in(reading.pass_mark)
    if key := reading.key:
        data = read_bytes(key)
        with naming(key):
            options["key"] = answers.read_key(
                data, key.name, model, reading.encoding, reading.by_position, reading.match
            )
    return answers.Options(**options)


@contextmanager
def _seekable(path: Path) -> Iterator[BinaryIO]:
    """The file itself, or for a pipe a temporary copy, since its start is read more than once."""
    with nullcontext(sys.stdin.buffer) if str(path) == "-" else open_to_read(path) as file:
        if file.seekable():
            yield file
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(file, copy)
            yield copy
