"""Commands that keep, rename, export and erase classes. Nothing is kept unless the user asks."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Annotated, Literal

import pandas as pd
from pydantic import StringConstraints

from noisygate import limits
from noisygate.analysis.classroom.same_learners import are_alike
from noisygate.errors import NoisyGateError
from noisygate.fitting.seen_classes import class_digests
from noisygate.formats.answers.attempts import plain_day
from noisygate.formats.answers.exported import written_date
from noisygate.formats.files import safe_file_name
from noisygate.formats.messages import excerpt, excerpts, listed
from noisygate.store.sittings import Kept, KeptLearner, Sitting
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import File
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes import parallel
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.following import matching_in, sittings_by_class
from noisygate.ui.features.classes.kept_answers import answers_in, class_csv, questions_today, with_learners
from noisygate.ui.features.classes.open_sitting import storing

ClassName = Annotated[str, StringConstraints(strip_whitespace=True, max_length=limits.ID_LENGTH)]


def names_to_keep(classroom: Classroom) -> dict[str, str]:
    """As the user typed them. Otherwise a class is called as the kept one that has mostly its learners."""
    index, sitting = classroom.answers.table.index, classroom.sitting
    known = {
        name: [learner.name for learner in sittings[-1].sitting.of_class(name)]
        for name, sittings in sittings_by_class(classroom.kept).items()
        if not (sitting and name in sitting.class_names)
    }
    names: dict[str, str] = {}
    for name, rows in classroom.unkept.items():
        alike = [each for each in known if parallel.are_mostly_the_same(index[rows].tolist(), known[each])]
        if len(alike) == 1 and alike[0] not in names.values():
            usual = alike[0]
        else:  # Many a file is called "grades".
            own = parallel.roster(index[rows].tolist())
            is_other = own and own.isdisjoint(parallel.roster(known.get(name, [])))
            usual = parallel.unused_name(name, name, set(known)) if is_other else name
        names[name] = classroom.view.names.get(name) or usual[: limits.ID_LENGTH]
    return names


def day_to_keep(classroom: Classroom) -> str:
    """Today, or the date of an exported class. One that a spreadsheet has made ambiguous must be typed."""
    layout = classroom.files[0].layout
    written = written_date(layout.table) if layout else None
    return classroom.view.day or str((date.today() if written is None else plain_day(written)) or "")


def _day_in(text: str) -> date | None:
    """A year that is still being typed arrives as 0002 or 0020."""
    try:
        return day if (day := date.fromisoformat(text)).year >= 1900 else None
    except ValueError:
        return None


def _find(workspace: Workspace, sitting_id: str) -> Kept:
    for each in Classroom.of(workspace).kept:
        if each.sitting.id == sitting_id:
            return each
    raise NoisyGateError("Those answers are no longer kept.")


def _change_learners(
    workspace: Workspace, change: Callable[[Sitting, KeptLearner], KeptLearner | None]
) -> None:
    """None erases a learner."""
    tests = {each.sitting.id: each.test for each in Classroom.of(workspace).kept}

    def changed(sitting: Sitting) -> Sitting:
        learners = tuple(new for old in sitting.learners if (new := change(sitting, old)))
        digests = sitting.earlier_digests
        if 0 < len(learners) < len(sitting.learners) and (test := tests.get(sitting.id)):
            digests += class_digests(answers_in(sitting.questions, sitting.learners, test).table)
        return sitting.model_copy(update={"learners": learners, "earlier_digests": digests})

    with storing(workspace) as sittings:
        sittings.change(changed)
    workspace.look(learner="")
    workspace.forget_results()


def _refuse_a_copy(classroom: Classroom) -> None:
    """A sitting beside its own copy would show no progress."""

    def in_order(table: pd.DataFrame) -> pd.DataFrame:
        return table.dropna(axis=1, how="all").sort_index(axis=1).sort_index(kind="stable")

    new = [in_order(classroom.answers.table.iloc[rows]) for rows in classroom.unkept.values()]
    for sitting in (each.sitting for each in classroom.kept if each.is_own):
        for name in sitting.class_names:
            old = answers_in(sitting.questions, sitting.of_class(name), classroom.workspace.model).table
            if any(map(in_order(old).equals, new)):
                raise NoisyGateError(
                    f"These very answers are kept already, as {excerpt(name)} on {sitting.day}. "
                    "To keep them afresh, delete those first."
                )


class NameClass(Command):
    """One that is about to be kept."""

    do: Literal["name_class"]
    old: str
    name: ClassName

    def run(self, request: Request) -> None:
        Classroom.of(request.workspace).view.names[self.old] = self.name


class KeepClass(Command):
    """The classes that came from files. They join the kept sitting, if one is open."""

    do: Literal["keep_class"]

    def run(self, request: Request) -> None:
        workspace, classroom = request.workspace, Classroom.of(request.workspace)
        files, answers, sitting = [classroom.file, *classroom.files], classroom.answers, classroom.sitting
        names, first = names_to_keep(classroom), len(sitting.learners) if sitting else 0

        _refuse_a_copy(classroom)

        def with_files(old: Sitting) -> Sitting:
            classes = [names[name] for name in answers.classes[first:]]
            new = with_learners(old, workspace.model, answers.table.iloc[first:], classes)
            return new.model_copy(update={"marking": parallel.marking_of(files, old.marking)})

        with storing(workspace) as sittings:
            if sitting:
                sittings.change(lambda old: with_files(old) if old.id == classroom.opened else old)
            elif day := _day_in(day_to_keep(classroom)):
                sitting = Sitting(day=day, is_calibrated=classroom.view.is_calibrated)
                sittings.add(with_files(sitting))
            else:
                raise NoisyGateError("Give the whole date of the test. Nothing was kept.")
        classroom.opened, classroom.view.names = sitting.id, {}
        classroom.view.class_name = names.get(classroom.view.class_name, classroom.view.class_name)
        classroom.set_files([])
        request.visit.reply(f"Kept {excerpts(dict.fromkeys(names.values()))}.")


class OpenKept(Command):
    """At one of its classes, or with the files that are open as its parallel classes."""

    do: Literal["open_sitting"]
    id: str
    name: str = ""
    with_files: bool = False

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)
        files = classroom.files
        classroom.open(self.id)
        classroom.view.class_name = self.name
        if self.with_files and files:
            classroom.add(*files)


class RenameClass(Command):
    """In all its sittings. Giving it the name of another class makes them one."""

    do: Literal["rename_class"]
    old: str
    name: ClassName

    def run(self, request: Request) -> None:
        update = {"class_name": self.name or self.old}
        _change_learners(
            request.workspace,
            lambda _, one: one.model_copy(update=update) if one.class_name == self.old else one,
        )


class DateSitting(Command):
    do: Literal["date_sitting"]
    id: str
    day: str

    def run(self, request: Request) -> None:
        if day := _day_in(self.day):
            Classroom.of(request.workspace).change_sitting(self.id, day=day)


class SettleQuestion(Command):
    """Whether answers to questions that have another name since they were kept still count."""

    do: Literal["settle_question"]
    places: list[int]
    counts: bool

    def run(self, request: Request) -> None:
        workspace, classroom = request.workspace, Classroom.of(request.workspace)
        sitting = _find(workspace, classroom.opened or "").sitting
        questions = list(sitting.questions)
        for at in set(self.places) & set(range(len(questions))):
            questions[at] = questions[at].model_copy(update={"is_left_out": not self.counts})
        for at, item in questions_today(questions, workspace.model).counted.items():
            if at in self.places:
                questions[at] = questions[at].model_copy(update={"label": item.label})
        classroom.change_sitting(sitting.id, questions=tuple(questions))


class ExportClass(Command):
    do: Literal["export_class"]
    id: str
    name: str

    def run(self, request: Request) -> None:
        sitting, test, _ = _find(request.workspace, self.id)
        name = safe_file_name(f"{self.name} {sitting.day} {test.name}", ".csv")
        request.visit.reply(file=File(name, "text/csv", class_csv(sitting, self.name, test)))


class DeleteClass(Command):
    """From one sitting, or without an id from all."""

    do: Literal["delete_class"]
    name: str
    id: str | None = None

    def run(self, request: Request) -> None:
        _change_learners(
            request.workspace,
            lambda sitting, one: (
                None if one.class_name == self.name and self.id in (None, sitting.id) else one
            ),
        )
        request.visit.reply(f"Erased {excerpt(self.name)}{' from that sitting' if self.id else ''}.")


class DeleteLearner(Command):
    """From every sitting in which they were recognised. The reply says where they may still be."""

    do: Literal["delete_learner"]
    id: str

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)

        def everyone() -> Iterator[KeptLearner]:
            return (learner for each in classroom.kept for learner in each.sitting.learners)

        if (learner := next((each for each in everyone() if each.id == self.id), None)) is None:
            return
        people, doubts = matching_in(
            sittings_by_class(classroom.kept)[learner.class_name], learner.class_name
        )
        ids = next(
            own for person in people if self.id in (own := {one.id for one in person.entries.values()})
        )
        pairs = [{earlier.id, later.id} for (_, earlier), (_, later) in doubts]
        in_doubt = {one for pair in pairs if pair & ids for one in pair}
        _change_learners(request.workspace, lambda _, one: None if one.id in ids else one)
        text = f"Erased {excerpt(learner.name)}."
        alike = {
            f"{excerpt(one.name)} in {excerpt(one.class_name)}"
            for one in everyone()
            if one.id in in_doubt or are_alike(one.name, learner.name)
        }
        if alike:
            text += f" Still kept, as they may be someone else: {listed(sorted(alike))}."
        request.visit.reply(text, is_warning=bool(alike))


class JoinTests(Command):
    """Knowing the other test's id is what grants its classes."""

    do: Literal["join_tests"]
    id: str

    def run(self, request: Request) -> None:
        other = request.workspace_of(self.id).saved
        with storing(request.workspace) as sittings:
            sittings.join(other.id)


KeepingCommand = (
    NameClass
    | KeepClass
    | OpenKept
    | RenameClass
    | DateSitting
    | SettleQuestion
    | ExportClass
    | DeleteClass
    | DeleteLearner
    | JoinTests
)
