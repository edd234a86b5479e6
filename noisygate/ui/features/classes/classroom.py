"""The class that is loaded, and the results that follow from it. None of it is ever stored."""

from dataclasses import dataclass, field
from functools import partial

from noisygate.analysis.classroom.model_fit import ClassFit, class_fit
from noisygate.analysis.classroom.summary import ClassSummary, summarise
from noisygate.errors import FormatError
from noisygate.examples import SIMULATED_NAME, simulated_class
from noisygate.fitting.calibration import FEWEST_LEARNERS, calibrate
from noisygate.fitting.fit import Fit
from noisygate.fitting.seen_classes import class_digests
from noisygate.formats.answers import ClassAnswers
from noisygate.inference import score_in_detail
from noisygate.model import Model
from noisygate.ui.core.job import report
from noisygate.ui.core.versions import with_wording
from noisygate.ui.core.workspace import FeatureState, Loss
from noisygate.ui.features.classes.class_view import LISTS, ClassView
from noisygate.ui.features.uploads.class_upload import ClassUpload


@dataclass
class Classroom(FeatureState):
    view: ClassView = field(default_factory=ClassView)

    @property
    def at_risk(self) -> Loss | None:
        return "class" if self.upload and not self.view.is_simulated else None

    @property
    def upload(self) -> ClassUpload | None:
        upload = self.workspace.upload
        return upload if isinstance(upload, ClassUpload) else None

    @property
    def file(self) -> ClassUpload:
        if self.upload is None:
            raise FormatError(
                "The class's answers are no longer here, as they are never saved. Upload them again."
            )
        return self.upload

    @property
    def answers(self) -> ClassAnswers:
        """As the file reads with today's model."""
        self.read()
        if self.file.content is None:
            raise FormatError("The class's file cannot be read as it is. Go to Classes to see why.")
        return self.file.content

    def read(self) -> None:
        """Only the questions' names bear on it, so an edit to a number does not read the file again."""
        upload = self.file
        if not upload.is_read_for(self.workspace.model):
            draft = upload.draft()
            inputs = (draft.data, draft.choices, draft.depends_on(self.workspace.model))
            read = partial(draft.refreshed, self.workspace.model, report)
            old = upload.content
            upload.take_reading(self.workspace.jobs.result("Reading the class", read, None, inputs))
            if old and upload.content and old.table.equals(upload.content.table):
                upload.content = upload.content._replace(table=old.table)  # Work on it goes on.

    def digests(self) -> tuple[str, ...]:
        table = self.answers.table
        return self.workspace.jobs.result(
            "Identifying the class", partial(class_digests, table), None, (table,)
        )

    def calibration(self) -> Fit:
        return self.workspace.calculation(
            "Calibrating to the class", partial(calibrate, progress=report), self.answers.table
        )

    def is_calibrated(self) -> bool:
        """Unless the user chooses: from the size at which it helps, and always where numbers are missing."""
        if self.view.is_calibrated is not None:
            return self.view.is_calibrated
        table = self.answers.table
        present = self.workspace.cached("present", lambda: int(table.notna().any(axis=1).sum()), id(table))
        return present >= FEWEST_LEARNERS or (present > 0 and bool(self.workspace.tally.waiting))

    def model(self, is_calibrated: bool | None = None) -> Model:
        """The one that the class's results come from."""
        if not (self.is_calibrated() if is_calibrated is None else is_calibrated):
            return self.workspace.versions.worded
        return self.workspace.job("Naming the calibrated skills", with_wording, self.calibration().model)

    def summary(self, is_calibrated: bool | None = None) -> ClassSummary:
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
        upload = self.upload
        is_from_class = self.workspace.view.learner and upload and upload.content
        return self.model() if is_from_class and self.is_calibrated() else None

    def load(self, upload: ClassUpload) -> None:
        self.forget()
        self.workspace.upload = upload
        self.workspace.losses.discard("class")

    def simulate(self) -> None:
        self.load(ClassUpload(SIMULATED_NAME, simulated_class(self.workspace.model)))
        self.view.is_simulated = True

    def forget(self) -> None:
        self.workspace.upload, self.view = None, ClassView()
        self.workspace.look(searches=dict.fromkeys(LISTS), pages=dict.fromkeys(LISTS))
        self.workspace.forget_results()
