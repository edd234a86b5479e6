"""A class's results as a workbook for people: what to teach, groups, verdicts and percentages."""

from collections.abc import Iterator
from itertools import zip_longest

from noisygate.analysis.classroom import words
from noisygate.analysis.classroom.model_fit import ClassFit, question_fits
from noisygate.analysis.classroom.summary import ClassSummary, Verdict
from noisygate.analysis.classroom.unclear import missed, settling, silence
from noisygate.formats.results import labelled_header
from noisygate.formats.tables.writing import Style, Styled, StyledCells, workbook_file
from noisygate.inference import Progress, shares, stage

_FILLS = {Verdict.READY: "FBD9BC", Verdict.WAITING: "FBD9BC", Verdict.HAS: "CFE3F8"}
_HEADING = Style(fill="E9ECF1", is_bold=True, wraps=True)
_TEXT = Style(wraps=True)
_UNTOLD = " (?)"
_PLACES = 4
_MOST_MISSED = 5


def class_workbook(
    summary: ClassSummary, fit: ClassFit, is_calibrated: bool, progress: Progress | None = None
) -> bytes:
    """Whatever casts doubt on the results is on the sheet that opens first.

    `fit` is that of the whole sitting, of which the summary may have one class.
    """
    tables = {
        "What to teach": list(_teaching(summary, stage(progress, 0, 20))),
        "Groups": _groups(summary),
        "Verdicts": list(_verdicts(summary)),
        "Results": list(_chances(summary, fit.is_rough)),
        "Questions": list(_questions(summary)),
    }
    guide = {"Read this first" if fit.is_rough else "Guide": list(_guide(summary, fit, is_calibrated))}
    sheets = guide | tables if fit.is_rough else tables | guide
    return workbook_file(sheets, tables.keys() - {"Groups"}, stage(progress, 20, 100))


def _header(*titles: object) -> StyledCells:
    return [Styled(str(title), _HEADING) for title in titles]


def _share(value: float, is_exact: bool = True) -> Styled:
    return Styled(round(value, _PLACES), Style("0%" if is_exact else '"≈"0%'))


def _teaching(summary: ClassSummary, progress: Progress) -> Iterator[StyledCells]:
    counts = (words.GROUPS[each] for each in (Verdict.READY, Verdict.WAITING, Verdict.UNCLEAR, Verdict.HAS))
    yield _header("Skill", *counts, "Questions that they missed", "Builds on", "For the unclear", "Note")
    for done, each in enumerate(summary.skills):
        progress(done, len(summary.skills))
        lost = missed(summary, each, summary.learners_who(each, Verdict.READY))[:_MOST_MISSED]
        texts = (
            "\n".join(f"{item.label} ({count:,} of {each.ready:,})" for item, count in lost),
            each.builds_on,
            words.advice(settling(summary, each)),
            words.why_untold(each, silence(summary, each)),
        )
        yield [
            Styled(each.skill.label, _TEXT),
            *(each.ready, each.waiting, each.unclear, each.having),
            *(Styled(text, _TEXT) if text else None for text in texts),
        ]
    for skill in summary.untested:
        yield [
            Styled(skill.label, _TEXT),
            *[None] * 7,
            "Not tested: nobody answered a question that needs it.",
        ]


def _groups(summary: ClassSummary) -> list[StyledCells]:
    """A column of names for each group that has something to learn or to show."""
    columns: list[StyledCells] = [[*_header("Skill", "Group")]]
    for each in summary.skills:
        for verdict, title in words.GROUPS.items():
            if verdict != Verdict.HAS and (rows := summary.learners_who(each, verdict)):
                style = _HEADING._replace(fill=_FILLS.get(verdict, _HEADING.fill))
                names = [
                    summary.names[row] + _UNTOLD * bool(summary.is_untold[row, each.column]) for row in rows
                ]
                columns.append([*_header(each.skill.label), Styled(title, style), *names])
    if summary.absent:
        columns.append([*_header("", "Absent"), *(summary.names[row] for row in summary.absent)])
    return list(zip_longest(*columns))


def _verdicts(summary: ClassSummary) -> Iterator[StyledCells]:
    yield _header("Learner", "Raw score", "Out of", *labelled_header(summary.model)[1:-2])
    cells = {
        (int(verdict), is_untold, is_estimate): Styled(
            "≈ " * is_estimate + word + _UNTOLD * is_untold,
            Style(fill=_FILLS.get(verdict, "")),
        )
        for verdict, word in words.VERDICTS.items()
        for is_untold in (False, True)
        for is_estimate in (False, True)
    }
    for row, (name, status) in enumerate(zip(summary.names, summary.statuses, strict=True)):
        own = zip(summary.verdicts[row].tolist(), summary.is_untold[row].tolist(), strict=True)
        score = (int(summary.marks[row]), int(summary.out_of[row]))
        yield [name, *score, *(cells[verdict, untold, status == "estimate"] for verdict, untold in own)]


def _chances(summary: ClassSummary, is_rough: bool) -> Iterator[StyledCells]:
    yield _header(*labelled_header(summary.model))
    most = words.surest(is_rough)
    # A chance that would round to beyond the surest is shown as a bound.
    parts = (f'[<{0.995 - most:.3f}]"@<{1 - most:.0%}"', f'[>={most + 0.005:.3f}]"@>{most:.0%}"', "@0%")
    styles = {
        (int(verdict), status): Style(";".join(parts).replace("@", mark), _FILLS.get(verdict, ""))
        for verdict in Verdict
        for status, mark in (("exact", ""), ("estimate", "~"))
    }
    errors = summary.scores.standard_error.to_numpy().max(axis=1, initial=0).round(_PLACES).tolist()
    for row, (name, status) in enumerate(zip(summary.names, summary.statuses, strict=True)):
        if status == "impossible" or not summary.out_of[row]:
            yield [
                name,
                *[None] * summary.mastery.shape[1],
                status if summary.out_of[row] else "absent",
                None,
            ]
            continue
        own = zip(summary.mastery[row].round(_PLACES).tolist(), summary.verdicts[row].tolist(), strict=True)
        chances = (
            Styled(value, styles[verdict, status])
            if verdict <= Verdict.HAS
            else words.VERDICTS[Verdict(verdict)]
            for value, verdict in own
        )
        yield [name, *chances, status, Styled(errors[row], Style("0.0%"))]


def _questions(summary: ClassSummary) -> Iterator[StyledCells]:
    yield _header("Question", "Answered by", "Observed", "Predicted")
    for each in question_fits(summary.model, summary.table):
        predicted = _share(each.predicted, shares(summary.model).exact)
        yield [Styled(each.question.label, _TEXT), each.asked, _share(each.observed), predicted]


def _guide(summary: ClassSummary, fit: ClassFit, is_calibrated: bool) -> Iterator[StyledCells]:
    yield _header(summary.model.name)
    for caution in words.cautions(fit):
        yield [Styled(" ".join(caution), _HEADING._replace(fill=_FILLS[Verdict.READY]))]
    lines = (
        *["The numbers behind these results were calibrated to this class."] * is_calibrated,
        f"A learner can do a skill, or has it to learn, when that is at least "
        f"{100 * summary.threshold:g}% likely.",
        "It is to learn next if they can do the skills that it builds on, and otherwise later.",
        f"{_UNTOLD.strip()} means that the learner's answers say little about the skill, so the verdict is "
        "mostly what the model expects of anyone.",
        "Results has the chance that each learner has each skill. That is no mark. The CSV has every digit.",
        "≈ and ~ mark estimates. Answers that the model gives no chance at all are called impossible.",
        "The raw score counts the questions that were answered: a mark for each, or for each of its steps.",
    )
    yield from ([Styled(line, _TEXT)] for line in lines)
