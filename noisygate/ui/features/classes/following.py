"""One kept class across its sittings: who is who, where each stood, and the commands of Progress."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from noisygate.analysis.classroom.model_fit import class_fit
from noisygate.analysis.classroom.progress import Change, Progress, Standing, progress_of
from noisygate.analysis.classroom.same_learners import Attendee, Matching, match_learners
from noisygate.analysis.classroom.summary import ClassSummary, summarise
from noisygate.elicitation.old_notes import upgraded
from noisygate.errors import NoisyGateError
from noisygate.formats.files import safe_file_name
from noisygate.formats.tables.writing import delimited_file
from noisygate.inference import score_in_detail
from noisygate.model import Model
from noisygate.store.sittings import Kept, Sitting
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.jobs import report
from noisygate.ui.core.visit import Destination, File
from noisygate.ui.core.workspace import FeatureState
from noisygate.ui.features.classes.classroom import Classroom, calibrated, is_worth_calibrating
from noisygate.ui.features.classes.kept_answers import answers_in, questions_today
from noisygate.ui.features.classes.open_sitting import storing

CHANGES = {
    Change.GAINED: "gained",
    Change.KEPT: "kept",
    Change.LOST: "lost",
    Change.STILL_LACKS: "still to learn",
    Change.UNCLEAR: "unclear",
    Change.NOT_TESTED: "not tested",
}
STANDINGS = {
    Standing.HAS: "can do",
    Standing.LACKS: "to learn",
    Standing.UNCLEAR: "unclear",
    Standing.NOT_TESTED: "not tested",
}


def sittings_by_class(kept: Sequence[Kept]) -> dict[str, list[Kept]]:
    classes: dict[str, list[Kept]] = {}
    for each in kept:
        for name in each.sitting.class_names:
            classes.setdefault(name, []).append(each)
    return classes


def matching_in(sittings: Sequence[Kept], name: str) -> Matching:
    entries = [[Attendee(one.id, one.name) for one in each.sitting.of_class(name)] for each in sittings]
    said = {frozenset(pair): is_same for each in sittings for *pair, is_same in each.sitting.matches}
    return match_learners(entries, said)


class Scored(NamedTuple):
    """A sitting, with the results that Classes shows for it."""

    summary: ClassSummary
    is_rough: bool
    has_changed_questions: bool


def scored(test: Model, sitting: Sitting, threshold: float) -> Scored:
    model, chosen = upgraded(test), sitting.is_calibrated
    table = answers_in(sitting.questions, sitting.learners, model).table
    today = questions_today(sitting.questions, model)
    if is_worth_calibrating(model, table) if chosen is None else chosen:
        model = calibrated(model, table, sitting.earlier_digests).model
    summary = summarise(model, table, score_in_detail(model, table, progress=report), threshold)
    return Scored(summary, class_fit(model, table).is_rough, bool(today.renamed or today.remarked))


class Followed(NamedTuple):
    sittings: list[Kept]
    results: list[Scored]
    matching: Matching
    progress: Progress


@dataclass
class ProgressView(FeatureState):
    """The user's choices in Progress. One that is no longer there gives way to the default."""

    chosen_class: str = ""
    chosen_since: str = ""
    chosen_until: str = ""

    @property
    def classes(self) -> dict[str, list[Kept]]:
        """Those that have sat more than once."""
        classes = sittings_by_class(Classroom.of(self.workspace).kept)
        return {name: sittings for name, sittings in classes.items() if sittings[1:]}

    @property
    def class_name(self) -> str:
        return self.chosen_class if self.chosen_class in self.classes else next(iter(self.classes), "")

    @property
    def span(self) -> tuple[int, int | None]:
        """The sittings that are compared, as `Progress.changes` takes them."""
        ids = [each.sitting.id for each in self.classes[self.class_name]]
        until = ids.index(self.chosen_until) if self.chosen_until in ids[1:] else len(ids) - 1
        return until, ids.index(self.chosen_since) if self.chosen_since in ids[:until] else None

    def followed(self) -> Followed:
        name, jobs, threshold = self.class_name, self.workspace.jobs, self.workspace.view.threshold / 100
        sittings, results = self.classes[name], []
        for number, (sitting, test, _) in enumerate(sittings, 1):
            # Answering about a name scores nobody again.
            inputs = (test, sitting.model_copy(update={"matches": ()}), threshold)
            results.append(jobs.result(f"Scoring sitting {number}", partial(scored, *inputs), None, inputs))
        follow = partial(_follow, sittings, results, name)
        return jobs.result("Matching the learners", follow, None, (sittings, results, name))


def _follow(sittings: list[Kept], results: list[Scored], name: str) -> Followed:
    matching = matching_in(sittings, name)
    rows = {learner.id: row for each in sittings for row, learner in enumerate(each.sitting.learners)}
    learners = [{number: rows[entry.id] for number, entry in one.entries.items()} for one in matching.people]
    return Followed(sittings, results, matching, progress_of([each.summary for each in results], learners))


class LookAtProgress(Command):
    """Each field that is given is changed. The sittings go by their ids."""

    do: Literal["look_at_progress"]
    class_name: str | None = None
    since: str | None = None
    until: str | None = None

    def run(self, request: Request) -> None:
        state = ProgressView.of(request.workspace)
        state.chosen_class = self.class_name or state.chosen_class
        state.chosen_since = state.chosen_since if self.since is None else self.since
        state.chosen_until = self.until or state.chosen_until
        request.visit.destination = Destination("progress", request.model_id)


class MatchLearners(Command):
    """Say whether learners of two sittings, given by their ids, are one."""

    do: Literal["match_learners"]
    one: str
    other: str
    is_same: bool = True

    def run(self, request: Request) -> None:
        def with_match(sitting: Sitting) -> Sitting:
            is_here = self.other not in ("", self.one) and any(
                each.id == self.one for each in sitting.learners
            )
            matches = (*sitting.matches, (self.one, self.other, self.is_same))
            return sitting.model_copy(update={"matches": matches}) if is_here else sitting

        with storing(request.workspace) as sittings:
            sittings.change(with_match)


class ForgetMatch(Command):
    """Take back what was said about two learners."""

    do: Literal["forget_match"]
    one: str
    other: str

    def run(self, request: Request) -> None:
        def without_match(sitting: Sitting) -> Sitting:
            others = tuple(each for each in sitting.matches if each[:2] != (self.one, self.other))
            return sitting.model_copy(update={"matches": others})

        with storing(request.workspace) as sittings:
            sittings.change(without_match)


class DownloadProgress(Command):
    """A row for each learner and skill."""

    do: Literal["download_progress"]

    def run(self, request: Request) -> None:
        state = ProgressView.of(request.workspace)
        if not state.classes:
            raise NoisyGateError("No kept class has sat more than once.")
        sittings, results, matching, progress = state.followed()
        changes = progress.changes(*state.span)
        marks = ["≈ " * ("estimate" in each.summary.statuses) for each in results]
        titles = [
            f"{mark}{one.test.name} ({one.sitting.day})" for mark, one in zip(marks, sittings, strict=True)
        ]
        rows = [
            [
                person.latest.name,
                skill,
                *(STANDINGS[Standing(each)] for each in progress.standings[:, row, column]),
                CHANGES[Change(changes[row, column])],
            ]
            for row, person in enumerate(matching.people)
            for column, skill in enumerate(progress.skills)
        ]
        data = delimited_file([["learner", "skill", *titles, "change"], *rows])
        name = safe_file_name(f"{state.class_name} progress", ".csv")
        request.visit.reply(file=File(name, "text/csv", data))


ProgressCommand = LookAtProgress | MatchLearners | ForgetMatch | DownloadProgress
