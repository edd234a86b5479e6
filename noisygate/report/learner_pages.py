"""A page to print for each learner. It says nothing about any other, so it can be handed out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from noisygate.analysis.classroom.model_fit import ClassFit
from noisygate.analysis.classroom.summary import ClassSummary, Verdict
from noisygate.analysis.classroom.unclear import questions_on
from noisygate.inference import Progress
from noisygate.model import steps_of
from noisygate.report.templating import TEMPLATES

_TITLES = {
    Verdict.HAS: "You can do",
    Verdict.READY: "Work on next",
    Verdict.WAITING: "Work on later",
    Verdict.UNCLEAR: "Not clear yet",
    Verdict.NOT_TESTED: "Not tested",
}


class _SkillLine(NamedTuple):
    label: str
    first: str = ""
    """What it builds on."""
    redo: Sequence[str] = ()


class _LearnerPage(NamedTuple):
    name: str
    status: str
    marks: int
    out_of: int
    groups: dict[str, list[_SkillLine]]


def learner_pages(
    summary: ClassSummary, fit: ClassFit, rows: Sequence[int], progress: Progress | None = None
) -> str:
    """One HTML file with no script and no outside request."""
    pages = _pages(summary, rows, progress)
    page = TEMPLATES.get_template("learners.html")
    return page.render(model=summary.model, pages=pages, count=len(rows), is_rough=fit.is_rough)


def _pages(summary: ClassSummary, rows: Sequence[int], progress: Progress | None) -> Iterator[_LearnerPage]:
    model, answers = summary.model, summary.table.to_numpy(dtype=float)
    full = [len(steps_of(model.item(name))) for name in summary.table.columns]
    wholes = [(model.graded_with(name) or model.item(name)).id for name in summary.table.columns]
    asking = {each.skill.id: questions_on(model, each.skill) for each in summary.skills}
    for done, row in enumerate(rows):
        if progress and done % 50 == 0:
            progress(done, len(rows))
        lost = {whole for whole, is_short in zip(wholes, answers[row] < full, strict=True) if is_short}
        groups: dict[str, list[_SkillLine]] = {title: [] for title in _TITLES.values()}
        if summary.statuses[row] != "impossible" and summary.out_of[row]:
            # A learner with no skill to work on next still has something to do.
            is_ready = (summary.verdicts[row] == Verdict.READY) & ~summary.is_untold[row]
            to_redo = Verdict.READY if is_ready.any() else Verdict.UNCLEAR
            for skill in sorted(summary.skills, key=lambda each: each.column):
                # What the model expects of anyone must not be handed out as this learner's result.
                is_untold = summary.is_untold[row, skill.column]
                verdict = Verdict.UNCLEAR if is_untold else Verdict(summary.verdicts[row, skill.column])
                asked = asking[skill.skill.id] if verdict == to_redo else []
                redo = [item.label for item in asked if item.id in lost]
                first = skill.builds_on if verdict == Verdict.WAITING else ""
                groups[_TITLES[verdict]].append(_SkillLine(skill.skill.label, first, redo))
            groups[_TITLES[Verdict.NOT_TESTED]] += [_SkillLine(skill.label) for skill in summary.untested]
        score = (int(summary.marks[row]), int(summary.out_of[row]))
        yield _LearnerPage(summary.names[row], summary.statuses[row], *score, groups)
