"""One model as one tab has it open."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar, TypeVarTuple

from noisygate.analysis.class_fit import ClassFit, class_fit
from noisygate.analysis.class_summary import ClassSummary, summarise
from noisygate.elicitation.old_notes import upgraded
from noisygate.errors import FormatError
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
from noisygate.ui.state.view import View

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
    _read: tuple[Model, Model] | None = None

    @property
    def model(self) -> Model:
        """As it is stored, but with the notes of an older release understood."""
        if self._read is None or self._read[0] is not self.saved.model:
            self._read = self.saved.model, upgraded(self.saved.model)
        return self._read[1]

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
            raise FormatError("The class's file cannot be read as it is. Go to Score a class to see why.")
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
        return self.job_on(self.model, name, compute, *inputs)

    def job_on(
        self, model: Model, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs
    ) -> _Result:
        """The same on a model that was derived from the open one."""
        return self.jobs.result(name, partial(compute, model, *inputs), self.model, (model, *inputs))

    def shares(self) -> Shares:
        return self.job("Working out the overall shares", shares)

    def read_class(self) -> None:
        """Only the questions' names bear on it, so an edit to a number does not read the file again."""
        upload = self.class_file
        if not upload.is_read_for(self.model):
            draft = upload.draft()
            inputs = (draft.data, draft.choices, draft.depends_on(self.model))
            read = partial(draft.refreshed, self.model, report)
            upload.take_reading(self.jobs.result("Reading the class", read, None, inputs))

    def class_digests(self) -> tuple[str, ...]:
        table = self.class_answers.table
        return self.jobs.result("Identifying the class", partial(class_digests, table), None, (table,))

    def calibration(self) -> Fit:
        return self.job(
            "Calibrating to the class", partial(calibrate, progress=report), self.class_answers.table
        )

    def is_calibrated(self) -> bool:
        """Unless the user chooses: from the size at which it helps, and always where numbers are missing."""
        if self.class_view.is_calibrated is not None:
            return self.class_view.is_calibrated
        table = self.class_answers.table
        present = self.cached("present", lambda: int(table.notna().any(axis=1).sum()), id(table))
        return present >= FEWEST_LEARNERS or (present > 0 and bool(self.tally.waiting))

    def class_model(self) -> Model:
        """The one that the class's results come from."""
        return self.calibration().model if self.is_calibrated() else self.model

    def class_summary(self, is_calibrated: bool | None = None) -> ClassSummary:
        is_calibrated = self.is_calibrated() if is_calibrated is None else is_calibrated
        model, how = (self.calibration().model, "") if is_calibrated else (self.model, " with your numbers")
        table = self.class_answers.table
        scores = self.job_on(
            model, f"Scoring the class{how}", partial(score_in_detail, progress=report), table
        )
        return self.job_on(
            model, f"Summing up the class{how}", summarise, table, scores, self.view.threshold / 100
        )

    def class_fit(self) -> ClassFit:
        table = self.class_answers.table
        return self.job_on(self.class_model(), "Checking the model against the class", class_fit, table)

    def learner_model(self) -> Model:
        """A learner who is opened from a class gets the same result as there."""
        upload = self.class_upload
        return self.class_model() if self.view.learner and upload and upload.content else self.model

    def forget_class(self) -> None:
        self.class_upload, self.class_view = None, ClassView()
        self.look(searches=dict.fromkeys(LISTS), pages=dict.fromkeys(LISTS))
        self._results.clear()
        self.jobs.clear()
