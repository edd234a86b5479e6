"""A class's results as a table: the learner, then a column for each skill."""

import io
from collections import Counter
from collections.abc import Iterator

from noisygate.formats.tables.writing import (
    Cells,
    check_fits_workbook,
    delimited_text,
    marked_for_excel,
    number_lines,
    text_cells,
    workbook_file,
)
from noisygate.inference import Progress, Scores
from noisygate.model import Model

ESTIMATE_MARK = "~"
_BLOCK_CELLS = 200_000
_STATUS_HEADINGS = ("status", "largest standard error")
_GUIDE = (
    "How to read the results",
    "Each number is the chance, from 0 to 1, that the learner has the skill.",
    "Status “exact”: the numbers follow exactly from the model and the answers.",
    "Status “estimate”: the numbers are approximate, usually to within twice the standard error.",
    "Status “impossible”: the model gives these answers no chance at all, so there are no numbers.",
)


def results_csv(model: Model, scores: Scores, progress: Progress | None = None) -> bytes:
    """The last two columns flag estimates and impossible answers."""
    header = labelled_header(model)
    total = len(scores.status)
    file = io.BytesIO()
    file.write(delimited_text([header]).encode(errors="replace"))
    size = _BLOCK_CELLS // len(header) + 1
    for first in range(0, total, size):
        rows = slice(first, first + size)
        block = Scores(scores.mastery.iloc[rows], scores.standard_error.iloc[rows], scores.status.iloc[rows])
        file.write(result_text(block, True, ",").encode(errors="replace"))
        if progress:
            progress(min(first + size, total), total)
    return marked_for_excel(file.getvalue())


def results_xlsx(model: Model, *blocks: Scores) -> bytes:
    """Like `results_csv`. The class may come in blocks."""
    header = labelled_header(model)
    check_fits_workbook(sum(len(scores.status) for scores in blocks) + 1, len(header))
    rows = [header, *(row for scores in blocks for row in result_rows(scores, with_status=True))]
    return workbook_file({"Results": rows, "Guide": [[line] for line in _GUIDE]})


def labelled_header(model: Model) -> Cells:
    """For people. `result_header` has the ids, for programs."""
    skills = model.reported_skills
    uses = Counter(skill.label for skill in skills)
    labels = [each.label if uses[each.label] == 1 else f"{each.label} ({each.id})" for each in skills]
    return ["learner", *labels, *_STATUS_HEADINGS]


def result_header(model: Model, with_status: bool) -> Cells:
    ids = [skill.id for skill in model.reported_skills]
    return ["learner", *ids, *(_STATUS_HEADINGS if with_status else ())]


def result_rows(scores: Scores, with_status: bool) -> Iterator[Cells]:
    """Without status columns, an estimate is marked in its own cell, so that it cannot pass for exact."""
    errors = scores.standard_error.to_numpy().max(axis=1, initial=0).tolist()
    chances = scores.mastery.to_numpy().tolist()
    for (learner, status), mastery, error in zip(scores.status.items(), chances, errors, strict=True):
        if status == "impossible":
            mastery, error = [None] * len(mastery), None
        elif status == "estimate" and not with_status:
            mastery = [f"{ESTIMATE_MARK}{chance!r}" for chance in mastery]
        yield [str(learner), *mastery, *((status, error) if with_status else ())]


def result_text(scores: Scores, with_status: bool, separator: str) -> str:
    """`result_rows` as delimited text. Exact rows, which are nearly all, are written in bulk."""
    mastery = scores.mastery.to_numpy(dtype=float)
    if not mastery.size:
        return delimited_text(result_rows(scores, with_status), separator)
    learners = text_cells(list(map(str, scores.status.index.tolist())), separator)
    end = delimited_text([["", "exact", 0.0]], separator) if with_status else "\n"
    lines = [
        f"{learner}{separator}{numbers}{end}"
        for learner, numbers in zip(learners, number_lines(mastery, separator), strict=True)
    ]
    others = (scores.status != "exact").to_numpy()
    rest = Scores(scores.mastery[others], scores.standard_error[others], scores.status[others])
    for index, row in zip(others.nonzero()[0], result_rows(rest, with_status), strict=True):
        lines[index] = delimited_text([row], separator)
    return "".join(lines)
