"""One model as one tab has it open."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeVar, TypeVarTuple

from noisygate.analysis.class_fit import ClassFit, class_fit
from noisygate.analysis.class_summary import ClassSummary, summarise
from noisygate.errors import FormatError
from noisygate.examples import SIMULATED_NAME, simulated_class
from noisygate.fitting.calibration import FEWEST_LEARNERS, calibrate
from noisygate.fitting.fit import Fit
from noisygate.fitting.seen_classes import class_digests
from noisygate.formats.answers import ClassAnswers
from noisygate.inference import Shares, score_in_detail, shares
from noisygate.model import Model, Parameter, Share, Skill
from noisygate.model.judgements import Tally, tally
from noisygate.store import OpenModel
from noisygate.ui.state.class_upload import ClassUpload
from noisygate.ui.state.class_view import LISTS, ClassView
from noisygate.ui.state.job import report
from noisygate.ui.state.jobs import Jobs
from noisygate.ui.state.versions import Versions, with_wording
from noisygate.ui.state.view import View

Loss = Literal["class", "comparison"]

_Result = TypeVar("_Result")
_Inputs = TypeVarTuple("_Inputs")


@dataclass
class Workspace:
    saved: OpenModel
    view: View = field(default_factory=View)
    class_upload: ClassUpload | None = None
    class_view: ClassView = field(default_factory=ClassView)
    objections: dict[Parameter | Share, str] = field(default_factory=dict)
    """Why the interview did not take the last count."""
    jobs: Jobs = field(default_factory=Jobs)
    orders: list[str] = field(default_factory=list)
    """The downloads that are being made."""
    switched: tuple[str, Model] | None = None
    """The question whose gate the last edit switched, and the model before that."""
    _results: dict[str, tuple[Model, object, Any]] = field(default_factory=dict)
    losses: set[Loss] = field(default_factory=set)
    """What a reload or a long break has ended, until the user brings it again."""
    _versions: Versions | None = None

    @property
    def versions(self) -> Versions:
        if self._versions is None or self._versions.stored is not self.saved.model:
            self._versions = Versions.of(self.saved.model, self._versions)
        return self._versions

    @property
    def model(self) -> Model:
        return self.versions.model

    @property
    def tally(self) -> Tally:
        return self.cached("tally", lambda: tally(self.model))

    @property
    def skill(self) -> Skill:
        """The chosen one, on pages that need a model with skills."""
        return self.model.skill(self.view.skill or self.model.skills[0].id)

    @property
    def has_ranges(self) -> bool:
        model = self.model
        return self.cached(
            "has_ranges", lambda: any(model.setting(each).range for each in model.parameters())
        )

    @property
    def class_file(self) -> ClassUpload:
        if self.class_upload is None:
            raise FormatError(
                "The class's answers are no longer here, as they are never saved. Upload them again."
            )
        return self.class_upload

    @property
    def class_answers(self) -> ClassAnswers:
        """As the file reads with today's model."""
        self.read_class()
        if self.class_file.content is None:
            raise FormatError("The class's file cannot be read as it is. Go to Classes to see why.")
        return self.class_file.content

    def look(self, /, **changes: Any) -> None:
        self.view = self.view.changed(changes).fitted_to(self.model)

    def cached(self, name: str, compute: Callable[[], _Result], *inputs: object) -> _Result:
        """For quick work: the last result of this name, if the model and the inputs are still the same."""
        model, last_inputs, _ = self._results.get(name, (None, None, None))
        if model is not self.model or last_inputs != inputs:
            self._results[name] = (self.model, inputs, compute())
        result: _Result = self._results[name][2]
        return result

    def job(self, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs) -> _Result:
        """For work that can be long: `compute(model, *inputs)`, or UnfinishedError. See `Jobs.result`."""
        return self.job_on(self.versions.worded, name, compute, *inputs)

    def calculation(
        self, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs
    ) -> _Result:
        """A job whose result holds no names, and so outlasts a renaming."""
        return self.job_on(self.versions.numbers, name, compute, *inputs)

    def job_on(
        self, model: Model, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs
    ) -> _Result:
        """The same on a model that was derived from the open one."""
        return self.jobs.result(
            name, partial(compute, model, *inputs), self.versions.numbers, (model, *inputs)
        )

    def shares(self) -> Shares:
        return self.calculation("Working out the overall shares", shares)

    def read_class(self) -> None:
        """Only the questions' names bear on it, so an edit to a number does not read the file again."""
        upload = self.class_file
        if not upload.is_read_for(self.model):
            draft = upload.draft()
            inputs = (draft.data, draft.choices, draft.depends_on(self.model))
            read = partial(draft.refreshed, self.model, report)
            old = upload.content
            upload.take_reading(self.jobs.result("Reading the class", read, None, inputs))
            if old and upload.content and old.table.equals(upload.content.table):
                upload.content = upload.content._replace(table=old.table)  # Work on it goes on.

    def class_digests(self) -> tuple[str, ...]:
        table = self.class_answers.table
        return self.jobs.result("Identifying the class", partial(class_digests, table), None, (table,))

    def calibration(self) -> Fit:
        return self.calculation(
            "Calibrating to the class", partial(calibrate, progress=report), self.class_answers.table
        )

    def is_calibrated(self) -> bool:
        """Unless the user chooses: from the size at which it helps, and always where numbers are missing."""
        if self.class_view.is_calibrated is not None:
            return self.class_view.is_calibrated
        table = self.class_answers.table
        present = self.cached("present", lambda: int(table.notna().any(axis=1).sum()), id(table))
        return present >= FEWEST_LEARNERS or (present > 0 and bool(self.tally.waiting))

    def class_model(self, is_calibrated: bool | None = None) -> Model:
        """The one that the class's results come from."""
        if not (self.is_calibrated() if is_calibrated is None else is_calibrated):
            return self.versions.worded
        return self.job("Naming the calibrated skills", with_wording, self.calibration().model)

    def class_summary(self, is_calibrated: bool | None = None) -> ClassSummary:
        is_calibrated = self.is_calibrated() if is_calibrated is None else is_calibrated
        numbers = self.calibration().model if is_calibrated else self.versions.numbers
        table, how = self.class_answers.table, "" if is_calibrated else " with your numbers"
        scores = self.job_on(
            numbers, f"Scoring the class{how}", partial(score_in_detail, progress=report), table
        )
        inputs = (table, scores, self.view.threshold / 100)
        return self.job_on(self.class_model(is_calibrated), f"Summing up the class{how}", summarise, *inputs)

    def class_fit(self) -> ClassFit:
        table = self.class_answers.table
        return self.job_on(self.class_model(), "Checking the model against the class", class_fit, table)

    def calibrated_for_learner(self) -> Model | None:
        """A learner who is opened from a calibrated class gets the same result as there."""
        upload = self.class_upload
        is_from_class = self.view.learner and upload and upload.content
        return self.class_model() if is_from_class and self.is_calibrated() else None

    def load_class(self, upload: ClassUpload) -> None:
        self.forget_class()
        self.class_upload = upload
        self.losses.discard("class")

    def simulate_class(self) -> None:
        self.load_class(ClassUpload(SIMULATED_NAME, simulated_class(self.model)))
        self.class_view.is_simulated = True

    def forget_class(self) -> None:
        self.class_upload, self.class_view = None, ClassView()
        self.look(searches=dict.fromkeys(LISTS), pages=dict.fromkeys(LISTS))
        self._results.clear()
        self.jobs.clear()
