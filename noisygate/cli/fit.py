"""`noisygate calibrate` and `noisygate fit`: a model's numbers, corrected by a class's answers."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import noisygate as ng
from noisygate.cli.answers import AnswersArgument, ReadingOptions, read_class, with_reading_options
from noisygate.cli.inputs import ModelArgument, ModelOutput, check_model_output, open_model
from noisygate.cli.terminal import one_line, percent_bar, report_notes
from noisygate.elicitation.old_notes import upgraded
from noisygate.fitting.calibration import FEWEST_LEARNERS
from noisygate.fitting.diagnosis import Diagnosis, left_by_calibrating, left_unchecked, thinly_fitted
from noisygate.fitting.fit import USUAL_WEIGHT, expert_weights
from noisygate.fitting.seen_classes import class_digests, has_seen
from noisygate.formats.messages import excerpts
from noisygate.model.words import abridged, counted

if TYPE_CHECKING:
    import pandas as pd

_SHARES_ONLY = (
    "Only the overall shares were calibrated: fitting each number would take too long on this model."
)


@with_reading_options
def calibrate(
    model_path: ModelArgument, answers_path: AnswersArgument, reading: ReadingOptions, output: ModelOutput
) -> None:
    """Bring a model's numbers into line with a class, and check its key and drawing.

    ANSWERS is read as by `score`. A model with no numbers will do. Classes add up, and none counts twice.
    """
    check_model_output(output, model_path, answers_path, *reading.files)
    model = open_model(model_path)
    table = read_class(answers_path, model, reading)
    found = calibrated(model, table)
    _save(found, table, output)
    report_notes(
        _finding_notes(model, table, left_by_calibrating(upgraded(model), findings_on(model, table)))
    )


def calibrated(model: ng.Model, table: "pd.DataFrame") -> ng.Fit:
    """With notes on how it went."""
    with percent_bar("Calibrating") as progress:
        found = ng.calibrate(model, table, progress=progress)
    learners = len(table.dropna(how="all"))
    notes = [f"Calibrated to {counted(learners, 'learner')}."]
    if has_seen(upgraded(model), class_digests(table)):
        notes = ["The model has had this class before, so it does not count again."]
    elif learners < FEWEST_LEARNERS:
        notes.append(f"With fewer than {FEWEST_LEARNERS} learners, an expert's own numbers may do as well.")
    report_notes([*notes, *[_SHARES_ONLY] * found.shares_only])
    return found


@with_reading_options
def fit(
    model_path: ModelArgument,
    answers_path: AnswersArgument,
    reading: ReadingOptions,
    output: ModelOutput,
    weight: Annotated[
        float,
        typer.Option(metavar="N", help="How many learners each number counts as. 0 is maximum likelihood."),
    ] = USUAL_WEIGHT,
) -> None:
    """Fit each of a model's numbers to a class's answers. For a class of ordinary size, prefer `calibrate`.

    ANSWERS is read as by `score`. A number of exactly 0 or 1 stays as it is.
    """
    check_model_output(output, model_path, answers_path, *reading.files)
    model = upgraded(open_model(model_path))
    expert_weights(model, weight)  # Refuses a bad weight before a long file is read.
    table = read_class(answers_path, model, reading)
    with percent_bar("Fitting") as progress:
        found = ng.fit(model, table, weight, progress=progress)
    _save(found, table, output)
    changed = sum(old != new for old, new in zip(model.settings(), found.model.settings(), strict=True))
    learners = counted(len(table) - len(found.impossible), "learner")
    notes = [
        f"Changed {counted(changed, 'number')} to fit {learners}. Log-likelihood: {found.log_likelihood:.2f}."
    ]
    if not found.converged:
        notes.append("The fit has not converged: the numbers fit better than before, but would move further.")
    if weight and any(setting.evidence for _, setting in model.settings()):
        notes.append(
            f"{model_path} had been fitted to answers before. If any of these learners were among those, "
            "they now count twice: start from the expert's own model instead."
        )
    if thin := [str(one) for one in thinly_fitted(found.model)]:
        notes.append(one_line(abridged(thin, most=1)))
    findings = [one for one in findings_on(model, table) if one.kind != "thin_evidence"]
    report_notes([*notes, *_finding_notes(model, table, findings)])


def findings_on(model: ng.Model, table: "pd.DataFrame") -> list[Diagnosis]:
    with percent_bar("Checking the key and the drawing") as progress:
        return ng.diagnose(model, table, progress=progress)


def _finding_notes(model: ng.Model, table: "pd.DataFrame", findings: list[Diagnosis]) -> Iterator[str]:
    yield from (one_line(str(finding)) for finding in findings)
    if unchecked := left_unchecked(model, table):
        yield unchecked


def _save(found: ng.Fit, table: "pd.DataFrame", output: Path) -> None:
    impossible = excerpts(map(str, found.impossible))
    if len(found.impossible) == len(table):
        raise ng.AnswersError(
            f"the model gives no chance to anyone's answers ({impossible}), so nothing was written: "
            "raise the slips, guesses or λs that are exactly 0"
        )
    ng.save(found.model, output)
    if impossible:
        report_notes([f"Learners left out, since the model gives their answers no chance: {impossible}."])
