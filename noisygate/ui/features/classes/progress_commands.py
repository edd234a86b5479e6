"""Commands of Progress."""

from typing import Literal

from noisygate.analysis.classroom.progress import Change, Standing
from noisygate.errors import NoisyGateError
from noisygate.formats.files import safe_file_name
from noisygate.formats.tables.writing import delimited_text, marked_for_excel
from noisygate.store.sittings import Sitting
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import Destination, File
from noisygate.ui.features.classes.following import CHANGES, STANDINGS, Following
from noisygate.ui.features.classes.keeping import storing


class LookAtProgress(Command):
    """Each field that is given is changed. The sittings go by their ids."""

    do: Literal["look_at_progress"]
    class_name: str | None = None
    since: str | None = None
    until: str | None = None

    def run(self, request: Request) -> None:
        state = Following.of(request.workspace)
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


class ForgetMatches(Command):
    """All that the user has said about the names in the class that is shown."""

    do: Literal["forget_matches"]

    def run(self, request: Request) -> None:
        name = Following.of(request.workspace).class_name

        def without_matches(sitting: Sitting) -> Sitting:
            ids = {learner.id for learner in sitting.of_class(name)}
            return sitting.model_copy(
                update={"matches": tuple(one for one in sitting.matches if one[0] not in ids)}
            )

        with storing(request.workspace) as sittings:
            sittings.change(without_matches)


class DownloadProgress(Command):
    """A row for each learner and skill."""

    do: Literal["download_progress"]

    def run(self, request: Request) -> None:
        state = Following.of(request.workspace)
        if not state.classes:
            raise NoisyGateError("No kept class has sat more than once.")
        (sittings, results, matching, progress), changes = state.followed(), state.changes()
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
        text = delimited_text([["learner", "skill", *titles, "change"], *rows])
        name = safe_file_name(f"{state.class_name} progress", ".csv")
        request.visit.reply(file=File(name, "text/csv", marked_for_excel(text.encode())))


ProgressCommand = LookAtProgress | MatchLearners | ForgetMatches | DownloadProgress
