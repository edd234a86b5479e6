"""The results that follow from the open sitting: calibration, scores and summaries, each as a job."""

from functools import partial

import pandas as pd

from noisygate.analysis.classroom.model_fit import ClassFit, class_fit
from noisygate.analysis.classroom.summary import ClassSummary, part_of, summarise
from noisygate.fitting.calibration import FEWEST_LEARNERS, calibrate
from noisygate.fitting.fit import Fit
from noisygate.fitting.seen_classes import class_digests, has_seen, remembering
from noisygate.inference import score_in_detail
from noisygate.model import Model
from noisygate.model.judgements import completion
from noisygate.ui.core.jobs import report
from noisygate.ui.core.versions import with_wording
from noisygate.ui.features.classes.open_sitting import OpenSitting


def is_worth_calibrating(model: Model, table: pd.DataFrame) -> bool:
    """From the size at which it helps, and always where numbers are missing."""
    present = int(table.notna().any(axis=1).sum())
    return present >= FEWEST_LEARNERS or (present > 0 and bool(completion(model).waiting))


def calibrated(model: Model, table: pd.DataFrame, earlier_digests: tuple[str, ...]) -> Fit:
    """A model that has a class's numbers must not count it again after a learner is erased from it."""
    if has_seen(model, earlier_digests):
        model = remembering(model, class_digests(table))
    return calibrate(model, table, progress=report)


class Classroom(OpenSitting):
    """What the pages ask about the class."""

    @property
    def _earlier_digests(self) -> tuple[str, ...]:
        return self.sitting.earlier_digests if self.sitting and not self.files else ()

    def digests(self) -> tuple[str, ...]:
        table = self.answers.table
        own = self.workspace.jobs.result(
            "Identifying the class", partial(class_digests, table), None, (table,)
        )
        return own + self._earlier_digests

    def calibration(self) -> Fit:
        return self.workspace.calculation(
            "Calibrating to the class", calibrated, self.answers.table, self._earlier_digests
        )

    @property
    def chosen_calibration(self) -> bool | None:
        return self.sitting.is_calibrated if self.sitting else self.view.is_calibrated

    def choose_calibration(self, is_calibrated: bool) -> None:
        self.view.is_calibrated = is_calibrated
        if self.sitting:
            self.change_sitting(self.sitting.id, is_calibrated=is_calibrated)

    def is_calibrated(self) -> bool:
        if self.chosen_calibration is not None:
            return self.chosen_calibration
        table = self.answers.table
        return self.workspace.cached(
            "worth", lambda: is_worth_calibrating(self.workspace.model, table), id(table)
        )

    def model(self, is_calibrated: bool | None = None) -> Model:
        """The one that the class's results come from."""
        if not (self.is_calibrated() if is_calibrated is None else is_calibrated):
            return self.workspace.versions.worded
        return self.workspace.job("Naming the calibrated skills", with_wording, self.calibration().model)

    def summary(self) -> ClassSummary:
        """Of the learners who are shown."""
        return self.side_by_side()[self.class_name] if self.class_name else self.summary_of_all()

    def side_by_side(self) -> dict[str, ClassSummary]:
        whole, classes = self.summary_of_all(), self.classes
        return self.workspace.job(
            "Summing up each class",
            lambda *_: {name: part_of(whole, rows) for name, rows in classes.items()},
            whole,
            classes,
        )

    def summary_of_all(self, is_calibrated: bool | None = None) -> ClassSummary:
        is_calibrated = self.is_calibrated() if is_calibrated is None else is_calibrated
        numbers = self.calibration().model if is_calibrated else self.workspace.versions.numbers
        table, how = self.answers.table, "" if is_calibrated else " with your numbers"
        scores = self.workspace.job_on(
            numbers, f"Scoring the class{how}", partial(score_in_detail, progress=report), table
        )
        inputs = (table, scores, self.workspace.view.threshold / 100)
        return self.workspace.job_on(
            self.model(is_calibrated), f"Summing up the class{how}", summarise, *inputs
        )

    def fit(self) -> ClassFit:
        table = self.answers.table
        return self.workspace.job_on(self.model(), "Checking the model against the class", class_fit, table)

    def calibrated_for_learner(self) -> Model | None:
        """A learner who is opened from a calibrated class gets the same result as there."""
        is_from_class = self.workspace.view.learner and self._answers and not self.is_empty
        return self.model() if is_from_class and self.is_calibrated() else None
