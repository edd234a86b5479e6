"""A page to print for each learner. It says nothing about any other, so it can be handed out."""

from collections.abc import Iterator, Sequence
from math import isnan
from typing import NamedTuple

from noisygate.analysis import class_words
from noisygate.analysis.class_fit import ClassFit
from noisygate.analysis.class_summary import ClassSummary, SkillSummary, Verdict
from noisygate.inference import Progress
from noisygate.model import Graded, Item
from noisygate.report.templating import TEMPLATES

_TITLES = {
    Verdict.HAS: "Can do",
    Verdict.READY: "To work on next",
    Verdict.WAITING: "To work on later",
    Verdict.UNCLEAR: "Not clear yet",
    Verdict.NOT_TESTED: "Not tested",
}
# What the model expects of anyone must not be handed out as this learner's result.
_UNTOLD = "These answers say little about"


class _Line(NamedTuple):
    label: str
    chance: str
    remark: str


class _Page(NamedTuple):
    name: str
    status: str
    marks: int
    out_of: int
    groups: dict[str, list[_Line]]
    answers: list[tuple[str, str]]


def learner_pages(
    summary: ClassSummary, fit: ClassFit, rows: Sequence[int], progress: Progress | None = None
) -> str:
    """One HTML file with no script and no outside request."""
    return TEMPLATES.get_template("learners.html").render(
        model=summary.model,
        pages=_pages(summary, fit.is_rough, rows, progress),
        count=len(rows),
        threshold=100 * summary.threshold,
        cautions=list(class_words.cautions(fit)),
    )


def _pages(
    summary: ClassSummary, is_rough: bool, rows: Sequence[int], progress: Progress | None
) -> Iterator[_Page]:
    items = list(map(summary.model.item, summary.table.columns))
    answers = summary.table.to_numpy(dtype=float)
    skills = sorted(summary.skills, key=lambda each: each.column)
    for done, row in enumerate(rows):
        if progress and done % 50 == 0:
            progress(done, len(rows))
        groups: dict[str, list[_Line]] = {title: [] for title in (*_TITLES.values(), _UNTOLD)}
        is_judged = summary.statuses[row] != "impossible" and summary.out_of[row]
        for skill in skills if is_judged else ():
            verdict = Verdict(summary.verdicts[row, skill.column])
            title = _UNTOLD if summary.is_untold[row, skill.column] else _TITLES[verdict]
            groups[title].append(_line(summary, row, skill, verdict, is_rough))
        if is_judged:
            groups[_TITLES[Verdict.NOT_TESTED]] += [_Line(skill.label, "", "") for skill in summary.untested]
        own = zip(items, answers[row].tolist(), strict=True)
        given = [(item.label, _answer(item, marks)) for item, marks in own if not isnan(marks)]
        score = (int(summary.marks[row]), int(summary.out_of[row]))
        yield _Page(summary.names[row], summary.statuses[row], *score, groups, given)


def _line(summary: ClassSummary, row: int, skill: SkillSummary, verdict: Verdict, is_rough: bool) -> _Line:
    if summary.is_untold[row, skill.column] or verdict == Verdict.NOT_TESTED:
        return _Line(skill.skill.label, "", "")
    remark = f"First: {skill.builds_on}." if verdict == Verdict.WAITING else ""
    value = float(summary.mastery[row, skill.column])
    is_estimate = summary.statuses[row] == "estimate"
    return _Line(skill.skill.label, class_words.chance(value, is_rough, is_estimate), remark)


def _answer(item: Item, marks: float) -> str:
    return f"{marks:.0f} of {len(item.steps)}" if isinstance(item, Graded) else "right" if marks else "wrong"
