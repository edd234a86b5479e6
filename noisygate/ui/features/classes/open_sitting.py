"""The sitting that is open: its files, what was kept of it, and the one table of answers that they make."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from noisygate import limits
from noisygate.errors import FormatError, NoisyGateError
from noisygate.examples import SIMULATED_NAME, simulated_class
from noisygate.formats.answers import ClassAnswers
from noisygate.store import StorageError
from noisygate.store.sittings import Kept, Marking, Sitting, Sittings
from noisygate.ui.core.jobs import report
from noisygate.ui.core.workspace import FeatureState, Loss, Workspace
from noisygate.ui.features.classes import parallel
from noisygate.ui.features.classes.class_view import LISTS, ClassView, Tab
from noisygate.ui.features.classes.kept_answers import answers_in
from noisygate.ui.features.uploads.class_upload import ClassUpload

_GONE = "The class's answers are no longer here, as they were not kept. Upload them again."


@contextmanager
def storing(workspace: Workspace) -> Iterator[Sittings]:
    """Unlike an edit, a change to a kept class does not wait in memory while saving fails."""
    if workspace.sittings is None:
        raise NoisyGateError("This server keeps no classes.")
    try:
        yield workspace.sittings
    except StorageError as error:
        raise NoisyGateError(
            f"The kept classes could not be changed, so do that again later. {error}"
        ) from None


@dataclass
class OpenSitting(FeatureState):
    """Its learners are those of the kept sitting, if one is open, and then those of each file."""

    view: ClassView = field(default_factory=ClassView)
    files: list[ClassUpload] = field(default_factory=list)
    opened: str | None = None
    """The id of the kept sitting. None until it is first asked for, which opens the latest."""
    _answers: ClassAnswers | None = None
    _rows: dict[str, list[int]] = field(default_factory=dict)

    @property
    def at_risk(self) -> Loss | None:
        return "class" if self.files and not self.view.is_simulated else None

    @property
    def kept(self) -> list[Kept]:
        """The sittings of this test and of the others on its skills."""
        return self.workspace.sittings.all() if self.workspace.sittings else []

    @property
    def sitting(self) -> Sitting | None:
        own = {each.sitting.id: each.sitting for each in self.kept if each.is_own}
        if self.opened is None and not self.problem:
            self.opened = next(reversed(own), "")
        return own.get(self.opened or "")

    @property
    def problem(self) -> str:
        """Why the kept classes cannot be read just now."""
        return self.workspace.sittings.problem if self.workspace.sittings else ""

    @property
    def is_empty(self) -> bool:
        return not (self.files or self.sitting)

    @property
    def upload(self) -> ClassUpload | None:
        """The file whose reading is shown."""
        upload = self.workspace.upload
        return upload if isinstance(upload, ClassUpload) else None

    @property
    def file(self) -> ClassUpload:
        if self.upload is None:
            raise FormatError(_GONE)
        return self.upload

    def load(self, *files: ClassUpload) -> None:
        self.open("")
        self.add(*files)

    def simulate(self) -> None:
        self.load(ClassUpload(SIMULATED_NAME, simulated_class(self.workspace.model)))
        self.view.is_simulated = True

    def open(self, sitting_id: str) -> None:
        """With no id, nothing is open afterwards."""
        self.opened, self.view = sitting_id, ClassView()
        self.workspace.look(learner="", searches=dict.fromkeys(LISTS), pages=dict.fromkeys(LISTS))
        self.set_files([])

    def add(self, *files: ClassUpload) -> None:
        """As parallel classes."""
        if len(self.files) + len(files) > limits.PARALLEL_CLASSES:
            raise FormatError(f"At most {limits.PARALLEL_CLASSES} files or sheets can be open together.")
        if self.upload:
            parallel.mark_alike(files, self.upload)
        elif self.sitting:
            for file in files:
                file.change(
                    **self.sitting.marking.model_dump(include={*parallel.SHARED}, exclude_defaults=True)
                )
        self.set_files([*self.files, *files], shown=files[0])

    def set_files(self, files: Sequence[ClassUpload], shown: ClassUpload | None = None) -> None:
        self.files, self.view.form, self._answers, self._rows = list(files), "", None, {}
        self.workspace.upload = shown or next(iter(files), None)
        self.workspace.losses.discard("class")
        self.workspace.forget_results()

    def change_sitting(self, sitting_id: str, **fields: Any) -> None:
        with storing(self.workspace) as sittings:
            sittings.change(lambda each: each.model_copy(update=fields) if each.id == sitting_id else each)

    def read(self) -> None:
        """Only the questions' names bear on it, so an edit to a number does not read a file again."""
        model = self.workspace.model
        if self.upload:
            parallel.mark_alike(self.files, self.upload)
        while file := self._next_to_read():
            draft = file.draft()
            inputs = (draft.data, draft.choices, draft.depends_on(model))
            read = partial(draft.refreshed, model, report)
            file.take_reading(self.workspace.jobs.result("Reading the class", read, None, inputs))
        if self.upload and self.upload.content:
            self.workspace.upload = next((each for each in self.files if not each.content), self.upload)

    def _next_to_read(self) -> ClassUpload | None:
        """Once all are read, some may have to be read again with full marks that only another file shows."""
        model, marking = self.workspace.model, self.sitting.marking if self.sitting else Marking()
        unread = [file for file in self.files if not file.is_read_for(model)]
        if not unread:
            # A page asks for the answers many times, and only a new reading can change what is lent.
            lend = partial(parallel.lend_full_marks, self.files, marking)
            self.workspace.cached("lent", lend, marking, [file.readings for file in self.files])
            unread = [file for file in self.files if not file.is_read_for(model)]
        return next(iter(unread), None)

    @property
    def is_readable(self) -> bool:
        return not self.is_empty and all(file.content for file in self.files)

    @property
    def answers(self) -> ClassAnswers:
        """Of all the classes together, as they read with today's model."""
        if self.is_empty:
            raise FormatError(_GONE)
        self.read()
        if not self.is_readable:
            raise FormatError("The class's file cannot be read as it is. Go to Classes to see why.")
        readings = [file.readings for file in self.files]
        return self.workspace.cached("answers", self._join, self.sitting, readings)

    def _join(self) -> ClassAnswers:
        sitting = self.sitting
        kept = answers_in(sitting.questions, sitting.learners, self.workspace.model) if sitting else None
        new = parallel.joined(
            kept, [(parallel.title_of(one), one.content) for one in self.files if one.content]
        )
        if sitting and self.files:
            new = new._replace(doubts=(*new.doubts, *parallel.unlike_the_kept(self.files, sitting.marking)))
        if self._answers and self._answers.table.equals(new.table):
            new = new._replace(table=self._answers.table)  # Work on it goes on.
        if not self._answers or self._answers.classes != new.classes:
            self._rows = parallel.rows_by_class(new.classes)
        self._answers = new
        return new

    @property
    def classes(self) -> dict[str, list[int]]:
        """The rows of each."""
        return self._rows if self.answers else {}

    @property
    def unkept(self) -> dict[str, list[int]]:
        """The classes that come from files."""
        first = len(self.sitting.learners) if self.sitting else 0
        return {name: rows for name, rows in self.classes.items() if rows[0] >= first}

    @property
    def class_name(self) -> str:
        """Empty unless one of several is shown."""
        return self.view.class_name if self.view.class_name in self.classes and len(self.classes) > 1 else ""

    @property
    def mixed_classes(self) -> Sequence[str]:
        """Each learner's, while several are shown as one."""
        return self.answers.classes if len(self.classes) > 1 and not self.class_name else ()

    @property
    def tab(self) -> Tab:
        return "teach" if self.view.tab == "side_by_side" and len(self._rows) < 2 else self.view.tab

    @property
    def rows(self) -> Sequence[int]:
        """Those that are shown."""
        return self.classes[self.class_name] if self.class_name else range(len(self.answers.table))
