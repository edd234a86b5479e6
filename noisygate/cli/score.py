"""`noisygate score`: a whole class, of any size."""

import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from noisygate.cli.answers import AnswersArgument, ReadingOptions, open_class, with_reading_options
from noisygate.cli.fit import calibrated
from noisygate.cli.inputs import ModelArgument, open_model, refuse_to_overwrite
from noisygate.cli.terminal import one_line, printable, progress_bar, report_notes
from noisygate.errors import FormatError
from noisygate.fitting.diagnosis import check_key
from noisygate.formats.files import ending_of, open_atomically
from noisygate.formats.messages import Mentions, excerpt
from noisygate.formats.results import result_header, result_text, results_xlsx
from noisygate.formats.tables.writing import check_fits_workbook, delimited_text
from noisygate.inference import Scores, score_in_detail
from noisygate.model import Model

if TYPE_CHECKING:
    from noisygate.formats.answers import AnswerStream

_FLAGS = {
    "estimate": "Learners whose numbers are estimates, not exact",
    "impossible": "Learners left blank, since the model gives their answers no chance",
}


@with_reading_options
def score(
    model_path: ModelArgument,
    answers_path: AnswersArgument,
    reading: ReadingOptions,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write to a .csv, .tsv or .xlsx file."),
    ] = None,
    status: Annotated[
        bool, typer.Option("--status", help="Add columns for each learner's status and standard error.")
    ] = False,
    calibrate: Annotated[
        bool,
        typer.Option(
            "--calibrate", help="First bring the numbers into line with this class, as the app does."
        ),
    ] = False,
) -> None:
    """Print, as CSV, the chance that each learner has each skill.

    ANSWERS is a platform's export, or has a row for each learner and a column for each question: marks, or
    1 for right and 0 for wrong. A result that starts with ~ is an estimate. Impossible answers leave the
    results blank.
    """
    if output:
        refuse_to_overwrite(output, model_path, answers_path, *reading.files)
        if ending_of(output.name) not in (".csv", ".tsv", ".xlsx", ".txt", ""):
            raise FormatError(
                f"{output}: results are a table, so name a file that ends in .csv, .tsv or .xlsx"
            )
    model = open_model(model_path)
    with open_class(answers_path, model, reading, is_whole=calibrate) as stream:
        if calibrate:
            own, table = model, stream.table()
            model = calibrated(own, table).model
            report_notes(one_line(str(finding)) for finding in check_key(own, model, table))
        flagged = Mentions()
        with closing(
            _scored(model, stream, flagged, show_bar=bool(output) or not sys.stdout.isatty())
        ) as blocks:
            if output is None:
                _print(_as_text(model, blocks, status, ","))
            else:
                _save(output, model, blocks, status, stream.learners)
        report_notes(flagged.notes())


def _scored(
    model: Model, stream: "AnswerStream", flagged: Mentions, show_bar: bool
) -> Generator[Scores, None, None]:
    with progress_bar("Scoring", stream.learners, show_bar) as show:
        before = 0
        for block in stream.blocks():
            scores = score_in_detail(model, block, progress=partial(_show_after, show, before))
            before += len(block)
            for learner, status in scores.status[scores.status.to_numpy() != "exact"].items():
                flagged.add(_FLAGS[status], excerpt(str(learner)))
            yield scores


def _show_after(show: Callable[[int], None], before: int, done: int, _total: int) -> None:
    show(before + done)


def _as_text(model: Model, blocks: Iterable[Scores], with_status: bool, separator: str) -> Iterator[str]:
    yield delimited_text([result_header(model, with_status)], separator)
    for scores in blocks:
        yield result_text(scores, with_status, separator)


def _print(texts: Iterable[str]) -> None:
    for text in texts:
        if sys.stdout.isatty():
            print(printable(text), end="")
        else:
            sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def _save(output: Path, model: Model, blocks: Iterable[Scores], with_status: bool, learners: int) -> None:
    ending = ending_of(output.name)
    with open_atomically(output) as file:
        if ending == ".xlsx":
            check_fits_workbook(learners + 1, len(result_header(model, with_status=True)))
            file.write(results_xlsx(model, *blocks))
        else:
            for text in _as_text(model, blocks, with_status, "\t" if ending == ".tsv" else ","):
                file.write(text.encode())
