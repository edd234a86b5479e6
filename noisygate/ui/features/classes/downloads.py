"""The files of a class's results: making the one that was ordered, or saying how to when it is too large."""

import shlex
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from streamlit import runtime

from noisygate.analysis.classroom.model_fit import ClassFit
from noisygate.analysis.classroom.summary import ClassSummary
from noisygate.fitting.seen_classes import has_seen
from noisygate.formats.files import safe_file_name
from noisygate.formats.results import results_csv
from noisygate.formats.tables.writing import XLSX_MIME
from noisygate.inference import Progress
from noisygate.model import Model
from noisygate.model.words import counted
from noisygate.report.class_workbook import class_workbook
from noisygate.report.learner_pages import learner_pages
from noisygate.ui.core.jobs import report
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.visit import File
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.class_view import Ending
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.tables import listed_learners
from noisygate.ui.features.uploads.class_upload import ClassUpload

MOST_RESULTS: dict[Ending, int] = {".csv": 10_000_000, ".xlsx": 250_000, ".html": 250_000}
"""Learners × what the file has about each. The page waits while a file is made, so none may take long."""


class Refusal(NamedTuple):
    reason: str
    command: str = ""
    caveat: str = ""


def refusal(
    summary: ClassSummary,
    upload: ClassUpload | None,
    ending: Ending,
    learners: int,
    is_calibrated: bool = False,
) -> Refusal | None:
    """None if the file can be made here. `upload` is the file that has just these learners, if one does."""
    model = summary.model
    each = len(model.reported_skills) + (len(summary.table.columns) if ending == ".html" else 3)
    if learners <= (most := MOST_RESULTS[ending] // each):
        return None
    reason = f"With this model, that file can hold {counted(most, 'learner')}, and there are {learners:,}."
    if ending == ".html":
        return Refusal(
            f"{reason} Search or filter under Learners, and print the pages of those who are listed."
        )
    fits_csv = not refusal(summary, upload, ".csv", learners) if ending == ".xlsx" else False
    if upload is None:
        other = "Download the CSV instead, or choose" if fits_csv else "Choose"
        return Refusal(f"{reason} {other} one class at a time. The command noisygate score has no limit.")
    start = "Download the CSV instead, or press" if fits_csv else "Press"
    options = upload.options
    caveats = ["Save the right answers as key.csv, with a row for each question."] * bool(options.key)
    caveats += ["Full marks that you set here must first be put in the file itself."] * bool(options.full)
    advice = f"{start} Export JSON and run this beside the two files. It has no limit:"
    return Refusal(f"{reason} {advice}", _command(model, upload, is_calibrated), " ".join(caveats))


def _command(model: Model, upload: ClassUpload, is_calibrated: bool) -> str:
    options, model_name = upload.options, model.name
    files = [safe_file_name(model_name, ".json"), upload.name]
    words = ["noisygate", "score", *(f"./{name}" if name.startswith("-") else name for name in files)]
    words += ["--calibrate"] * is_calibrated
    words += [f"--{option}={value}" for option, value in upload.choices.items()]
    words += ["--key=key.csv"] * bool(options.key) + ["--by-position"] * options.by_position
    words += [
        f"--{each}={value}" for each in ("blank", "attempt", "match") if (value := getattr(options, each))
    ]
    words += [f"--missing={text}" for text in options.missing]
    words += [f"--role={role}" for role in upload.roles_for(model)]
    if options.pass_mark is not None:
        words.append(f"--pass-mark={100 * options.pass_mark:.12g}%")
    return shlex.join([*words, "--status", "-o", safe_file_name(f"{model_name} results", ".csv")])


def class_file(
    summary: ClassSummary,
    fit: ClassFit,
    ending: Ending,
    rows: Sequence[int],
    progress: Progress | None = None,
    *,
    class_name: str = "",
    is_calibrated: bool = False,
) -> File:
    """`rows` are the learners who get a printable page. The tables always have the whole class."""
    name = f"{summary.model.name} {class_name}"
    if ending == ".html":
        pages = learner_pages(summary, fit, rows, progress).encode(errors="replace")
        return File(safe_file_name(f"{name} learners", ending), "text/html", pages)
    name = safe_file_name(f"{name} results", ending)
    if ending == ".xlsx":
        return File(name, XLSX_MIME, class_workbook(summary, fit, is_calibrated, progress))
    return File(name, "text/csv", results_csv(summary.model, summary.scores, progress))


@holding("class_download")
def show(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    if (order := classroom.view.order) is None:
        return
    summary = classroom.summary()
    rows = listed_learners(workspace, summary) if order.only_listed else range(len(summary.names))
    order.made_from = order.made_from or (summary, rows)
    if order.made_from != (summary, rows):
        classroom.view.order = None
        return
    is_one_file = len(classroom.files) == 1 and not (classroom.sitting or classroom.class_name)
    if refused := refusal(
        summary, classroom.upload if is_one_file else None, order.ending, len(rows), classroom.is_calibrated()
    ):
        panel("class_refusal", refusal=refused)
        return
    make = partial(
        class_file,
        summary,
        classroom.fit(),
        order.ending,
        rows,
        report,
        class_name=classroom.class_name,
        is_calibrated=has_seen(summary.model, classroom.digests()),
    )
    file = workspace.jobs.result(
        "Making the file", make, workspace.versions.numbers, (order.ending, summary, rows)
    )
    # The browser fetches it by itself, since a message cannot hold much.
    # It stays in memory, under an address that cannot be guessed, for as long as the page shows it.
    address = runtime.get_instance().media_file_mgr.add(
        file.data, file.mime, "class_file", file.name, is_for_static_download=True
    )
    panel("class_download", name=file.name, address=f".{address}", order=order)
