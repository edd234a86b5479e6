"""Rows whose numbers say that they are no learner, whatever their label and its language.

A row *stands apart* if it has no name, has a word among codes, or lacks two details that all others have.
The first of these rules that fits a row decides:

1. The sum, an average or a count of the learners above it, or as the first row of those below, is left out.
2. A first or last row that stands apart and has the best mark on every question is the full marks, or a copy
   of the key. So is a first row with more marks than anyone gets.
3. Below a summary, a row that stands apart or is a maximum, minimum, median or deviation is left out too.
4. A row is left out if most of its numbers are finer than the learners' marks, or far higher.

The user is warned where a row is left out under a name that could be a learner's, and where a first or last
row is kept that may be none: it stands apart, has every best mark, or is last and the average in whole marks.
A key of 1 and 0 under a name like the others' cannot be told from a learner.
"""

import re
import warnings
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import Role, RowRole
from noisygate.formats.answers.spellings import RIGHT, given, is_mostly_text, is_right_or_wrong, marked
from noisygate.formats.answers.totals import Floats, points_of, rounding_of
from noisygate.formats.answers.vocabulary import FULL_ROW, NO_LEARNER, SUMMARY_ROW
from noisygate.formats.tables.cells import MISSING, folded, mostly, number
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import plain

LAST_ROWS = 8
TOPS_ALL = "has the best mark on every question"
NAMED_OTHERWISE = "is named unlike the others"
_AMONG_TOTALS = "stands among the totals"
_UNLIKE_MARKS = "has numbers unlike the learners' marks"
_ROUNDED_MEAN = "has the class's average on every question, rounded to whole marks"
_CODE = re.compile(r"[\d@]")
_MOST_COLUMNS = 60
# With fewer cells than this, a learner could equal the average by chance.
_ENOUGH_CELLS = 9
# With fewer questions or learners than this, nothing about a row is remarkable.
_FEWEST = 3
_SMALL_CLASS, _LARGE_CLASS = 6, 50


class RowFinding(NamedTuple):
    """`reason` is why the user should look at the row. It is empty if the file leaves no doubt."""

    role: RowRole
    reason: str = ""


_LEFT_OUT = RowFinding(RowRole.UNUSED)


def judge_rows(layout: AnswersLayout) -> dict[int, RowFinding]:
    """By number, the rows that are no learner or may be none, besides those that have their role already."""
    rows = [*layout.table.top, *layout.further]
    rows = [row for row in rows if layout.rows.get(row.number) in (None, RowRole.UNUSED)]
    rows = list(dropwhile(lambda row: row.number in layout.rows, rows))
    if len(rows) < 2 or not layout.sources():
        return {}
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # A column may have no marks.
        findings = _RowJudge(layout, rows).findings()
    return {rows[at].number: each for at, each in findings.items() if rows[at].number not in layout.rows}


class _Suspect(NamedTuple):
    """A row, with what its place and its name say against the `others`. Rows go by their index."""

    at: int
    others: list[int]
    label: str
    is_first: bool
    is_last: bool
    follows_summary: bool
    stands_apart: bool
    lacks: int
    """How many details all the others have, and it has not."""


class _RowJudge:
    """Applies the rules. A summary follows the rows that it sums up, or comes before them all."""

    def __init__(self, layout: AnswersLayout, rows: Sequence[Row]) -> None:
        self._layout, self._rows, self._labels = layout, rows, layout.labels
        details = [[row.cell(at) for at in self._labels.leading] for row in rows]
        self._filled = np.array([list(map(_is_filled, cells)) for cells in details], dtype=bool)
        self._numeric = np.array([[cell.isdecimal() for cell in cells] for cells in details], dtype=bool)
        columns = layout.having(Role.NAME)
        names = [" ".join(filter(_is_filled, map(row.cell, columns))) for row in rows]
        self._named = np.array(list(map(bool, names)))
        self._coded = np.array([bool(_CODE.search(name)) for name in names])
        self._found = {at: _LEFT_OUT for at, row in enumerate(rows) if row.number in layout.rows}
        # A sheet may be ruled for more learners than came.
        nameless = np.flatnonzero(~self._named).tolist() if any(names) else []
        self._found |= {
            at: _LEFT_OUT for at in nameless if not given(map(rows[at].cell, self._labels.answers))
        }
        self._summary_labels = set[str]()
        self._marks = _Marks(layout, rows, self._learners())

    def findings(self) -> dict[int, RowFinding]:
        self._judge_first_rows()
        self._judge_later_rows()
        self._judge_extremes()
        self._judge_first_rows()
        learners = self._learners()
        doubts = {at: self._doubt(at, learners) for at in learners}
        return self._found | {at: RowFinding(RowRole.LEARNER, doubts[at]) for at in learners if doubts[at]}

    def _judge_first_rows(self) -> None:
        while len(learners := self._learners()) > 2 and (found := self._judge(learners[0], learners[1:], [])):
            self._found[learners[0]] = found

    def _judge_later_rows(self) -> None:
        """Each against all the learners above it, and against its group: those since the last summary."""
        above, group, marks = list[int](), list[int](), self._marks
        for at in self._learners():
            follows_summary, is_near_end = self._follows_summary(at), marks.is_near_end(at)
            if follows_summary and not is_near_end:
                group = []
            is_worth_a_look = follows_summary or is_near_end or marks.is_odd[at] or not self._named[at]
            if above and is_worth_a_look and (found := self._judge(at, above, group)):
                self._found[at] = found
            elif self._rows[at].number <= self._layout.table.top[-1].number:
                above.append(at)
                group.append(at)

    def _judge_extremes(self) -> None:
        """The highest and the lowest marks, in the rows before an average that is not over them."""
        learners, marks = self._learners(), self._marks
        for at in learners[:-4:-1]:
            is_worded = [plain(self._labels.of(self._rows[each])) in ("max", "min") for each in (at - 1, at)]
            others = [each for each in learners if each < at - is_worded[0]]
            is_in_company = at + 1 in self._found or all(is_worded)
            if is_worded[1] and is_in_company and len(others) > 1 and marks.is_statistic(at, others):
                self._found[at] = RowFinding(RowRole.UNUSED, "" if all(is_worded) else _AMONG_TOTALS)
        for at in range(max(len(self._rows) - LAST_ROWS, _FEWEST + 2), len(self._rows)):
            others, pair = [each for each in learners if each < at - 2], [at - 2, at - 1]
            if marks.is_summary(at, others, is_expected=True) and all(map(self._has_lone_label, pair)):
                are_extremes = all(marks.is_statistic(each, others) for each in pair)
                if are_extremes and not marks.sums_up(at, others + pair):
                    self._found |= dict.fromkeys([*pair, at], _LEFT_OUT)

    def _judge(self, at: int, others: list[int], group: list[int]) -> RowFinding | None:
        if not given(self._marks.cells_of(at)):
            return None
        has_word_among_numbers = self._filled[at] & ~self._numeric[at] & self._numeric[others].all(axis=0)
        if self._is_nameless(at, others) and has_word_among_numbers.any():
            return _LEFT_OUT
        row = self._suspect(at, others)
        return self._as_summary(row, group) or self._as_best(row) or self._as_footer(row) or self._as_odd(row)

    def _as_summary(self, row: _Suspect, group: list[int]) -> RowFinding | None:
        """Rule 1. The more that speaks for a summary, the less its numbers need to stand out."""
        marks, is_expected = self._marks, row.stands_apart or row.follows_summary
        is_announced = row.label in SUMMARY_ROW or (row.lacks > 1 and row.at == len(self._rows) - 1)
        stands_out = (marks.is_summary(row.at, each, is_expected) for each in (row.others, group))
        if (is_announced and marks.sums_up(row.at, row.others)) or any(stands_out):
            self._summary_labels.add(row.label)
            return _LEFT_OUT
        return None

    def _as_best(self, row: _Suspect) -> RowFinding | None:
        """Rule 2. A learner who joined late is often last and unlike the rest, so a last row needs points."""
        marks, words = self._marks, row.label.split()
        if not ((row.is_first or row.is_last) and marks.tops_all(row.at, row.others)):
            return None
        # Names have capitals, so "Max pontszám" is no learner, whatever its language.
        is_labelled = row.label in FULL_ROW or (
            FULL_ROW.occurs_in(" ".join(words)) and words[0][0].isupper() and words[-1].islower()
        )
        has_points = not marks.right and (marks.values[row.at] > 1).any()
        if (is_labelled or row.stands_apart) and (row.is_first or has_points):
            if marks.right:
                return RowFinding(RowRole.KEY) if len(marks.right) == marks.width else _LEFT_OUT
            if is_labelled or marks.is_within_reach(row.at, row.others):
                return RowFinding(RowRole.FULL)
        if row.is_first and self._has_lone_label(row.at) and marks.is_unreached(row.at, row.others):
            return RowFinding(RowRole.FULL, "has more marks than anyone, and was taken for the full marks")
        return None

    def _as_footer(self, row: _Suspect) -> RowFinding | None:
        """Rule 3, and a row that is labelled as an earlier summary was."""
        at, marks = row.at, self._marks
        if row.label and row.label in self._summary_labels and marks.novel[at].any():
            return _LEFT_OUT
        if not (row.follows_summary and marks.is_near_end(at)):
            return None
        if row.stands_apart or (self._has_lone_label(at) and marks.is_statistic(at, row.others)):
            return RowFinding(RowRole.UNUSED, "" if row.label in FULL_ROW | SUMMARY_ROW else _AMONG_TOTALS)
        return None

    def _as_odd(self, row: _Suspect) -> RowFinding | None:
        """Rule 4: as averages over other learners are, or counts of those who passed."""
        is_apart = row.stands_apart or row.lacks > 0
        is_alone = (row.is_first or self._marks.is_near_end(row.at)) and self._has_lone_label(row.at)
        if (is_apart or is_alone) and self._marks.is_unlike(row.at, row.others, is_apart):
            return RowFinding(RowRole.UNUSED, "" if row.stands_apart else _UNLIKE_MARKS)
        return None

    def _doubt(self, at: int, learners: list[int]) -> str:
        """Why a row that is kept as a learner may be none."""
        marks, is_fine = self._marks, self._marks.is_rarely_fine(at, learners)
        if not (is_fine or at in (learners[0], learners[-1])) or min(marks.width, len(learners)) < _FEWEST:
            return ""
        row = self._suspect(at, [other for other in learners if other != at])
        if not (row.stands_apart or self._has_lone_label(at)) or len(given(marks.cells_of(at))) < marks.width:
            return ""
        if is_fine:
            return _UNLIKE_MARKS
        if row.is_last and row.follows_summary:
            return _AMONG_TOTALS
        if not (self._layout.rows_that_are(RowRole.KEY, RowRole.FULL) or self._layout.matched.is_export):
            if marks.tops_all(at, row.others):
                return TOPS_ALL if row.stands_apart or not _is_full_name(row.label) else ""
            if row.stands_apart and not marks.right:
                return NAMED_OTHERWISE
        return _ROUNDED_MEAN if self._may_be_rounded_mean(row) else ""

    def _may_be_rounded_mean(self, row: _Suspect) -> bool:
        """A learner can have those marks, often in a short or easy test, where the name must be odd too."""
        marks = self._marks
        if not row.is_last or _is_full_name(row.label) or None in map(number, marks.cells_of(row.at)):
            return False
        if not marks.is_rounded_mean(row.at, row.others):
            return False
        if row.stands_apart or mostly(_is_full_name, [self._labels.of(self._rows[at]) for at in row.others]):
            return True
        is_enough = len(row.others) > _SMALL_CLASS and marks.width > _FEWEST
        return is_enough and not marks.tops_all(row.at, row.others)

    def _suspect(self, at: int, others: list[int]) -> _Suspect:
        is_enough = len(others) >= _FEWEST
        is_word_among_codes = self._named[at] and not self._coded[at] and self._coded[others].all()
        lacks = int((~self._filled[at] & self._filled[others].all(axis=0)).sum())
        # An export gives every learner the same details, however few they are.
        lacks = lacks if is_enough or self._layout.matched.is_export else 0
        stands_apart = self._is_nameless(at, others) or (is_enough and is_word_among_codes) or lacks > 1
        is_first, is_last = at < others[0], at == self._learners()[-1]
        label, follows_summary = self._labels.of(self._rows[at]), not is_first and self._follows_summary(at)
        return _Suspect(at, others, label, is_first, is_last, follows_summary, bool(stands_apart), lacks)

    def _learners(self) -> list[int]:
        return [at for at in range(len(self._rows)) if at not in self._found]

    def _follows_summary(self, at: int) -> bool:
        is_left_out = at - 1 in self._found and self._found[at - 1].role == RowRole.UNUSED
        return is_left_out and self._rows[at - 1].number not in self._layout.chosen.rows

    def _is_nameless(self, at: int, others: list[int]) -> bool:
        return bool(not self._named[at] and self._named[others].mean() > 0.8)

    def _has_lone_label(self, at: int) -> bool:
        """Whether one cell of words is all that names it. A learner often has a number or an address too."""
        row, labels = self._rows[at], self._labels
        cells = filter(_is_filled, map(row.cell, {*labels.names, *labels.leading}))
        words = [cell for cell in cells if number(cell) is None]
        is_only_name = all(cell in words for cell in filter(_is_filled, map(row.cell, labels.names)))
        return len(words) == 1 and is_only_name and not ("@" in words[0] or words[0][-1].isdigit())


def _is_filled(cell: str) -> bool:
    return folded(cell) not in MISSING


def _is_full_name(label: str) -> bool:
    words = label.split()
    is_capitalised = len(words) > 1 and all(word[0].isupper() for word in words)
    return is_capitalised and not (NO_LEARNER.occurs_in(label) or plain(label).startswith(("max", "mak")))


class _Marks:
    """The rows' marks as numbers, rows × questions. Each test holds the row `at` against the `others`."""

    def __init__(self, layout: AnswersLayout, rows: Sequence[Row], learners: list[int]) -> None:
        sources = list(layout.sources().items())[:_MOST_COLUMNS]
        columns = [own.get(Role.MARKS, own.get(Role.ANSWER, own.get(Role.RESPONSE, 0))) for _, own in sources]
        self._cells, self.width = [[row.cell(at) for row in rows] for at in columns], len(columns)
        self.values = values = points_of(self._cells)
        self._full = np.array([float(layout.full.get(question, "nan")) for question, _ in sources])
        self.right: dict[int, list[bool]] = {}
        """For each question that is marked by a key, whether each row agrees with it."""
        self._stray = np.zeros(values.shape, dtype=bool)
        """Numbers in a column of text."""
        for at, ((question, roles), cells) in enumerate(zip(sources, self._cells, strict=True)):
            key = layout.key.get(question, "")
            is_marked = Role.MARKS in roles or mostly(is_right_or_wrong, given(cells))
            if key and not is_marked:
                self.right[at] = [marked(cell, key) == RIGHT for cell in cells]
            if is_mostly_text(cells):
                self._stray[:, at] = [number(cell) is not None for cell in cells]
                values[:, at] = np.nan
            elif not is_marked and (key or Role.RESPONSE in roles) and np.nanmedian(abs(values[:, at])) > 5:
                values[:, at] = np.nan  # Typed answers may be any number.
        self._has = ~np.isnan(values)
        grids = (np.nan_to_num(values) % step != 0 for step in (1, 0.5, 0.25))
        usual = (grid for grid in grids if grid[learners].any(axis=1).mean() < 0.5)
        self._finer = next(usual, np.zeros(values.shape, dtype=bool))
        """Numbers between the wholes, halves or quarters in which most learners are marked."""
        self.novel = ((values[:, None] == values).sum(axis=1) == 1) | self._finer
        """Those, and numbers that no other row has for that question."""
        self.is_odd = (self.novel.sum(axis=1) > 1) | (self._finer | self._stray).any(axis=1)

    def cells_of(self, at: int) -> list[str]:
        return [cells[at] for cells in self._cells]

    def is_near_end(self, at: int) -> bool:
        return at >= len(self.values) - LAST_ROWS

    def _agrees(self, at: int, others: list[int], figures: Sequence[Floats], slack: float = 0) -> bool:
        """With one of these, in every column that has marks, to the digits that the row shows."""
        columns = self._has[others].any(axis=0)
        slack = slack or min(rounding_of(self.cells_of(at)), 0.051)
        errors = np.abs(self.values[at] - np.array(figures))[:, columns]
        return bool(columns.any() and (errors <= slack).all(axis=1).any())

    def sums_up(self, at: int, others: list[int]) -> bool:
        """Whether it is their sum, an average of any kind, or how many sat, passed or failed."""
        has, marks = self._has[others], self.values[others]
        total, best = np.nansum(marks, axis=0), np.nanmax(marks, axis=0)
        full = np.fmax(np.fmax(self._full, best), 1)
        sizes = (has.sum(axis=0), has.any(axis=1).sum(), len(others))
        means = [total / size for size in sizes]
        counts = [size + 0 * total for size in sizes] if len(others) > np.nanmax(best, initial=0) + 1 else []
        if counts and self.is_near_end(at) and self.width > _FEWEST:
            counts += [each.sum(axis=0) for each in (marks == 0, marks > 0, 2 * marks >= full, marks == full)]
        is_percentage = self._agrees(at, others, [100 * mean / full for mean in means], slack=0.51)
        return is_percentage or self._agrees(at, others, [total, *counts, *means, *(means / full)])

    def is_summary(self, at: int, others: list[int], is_expected: bool) -> bool:
        """Whether it sums them up, in numbers that no learner would have by chance."""
        is_enough = len(others) >= _FEWEST and self._has[others].sum() >= _ENOUGH_CELLS
        if len(others) < 2 or not (is_expected or is_enough):
            return False
        needed = 1 if is_expected and self._finer[at].any() else 2
        if self.novel[at].sum() >= needed and self.sums_up(at, others):
            return True
        # A whole number is close to an average only where marks vary much.
        varies = is_expected and (np.nanstd(self.values[others], axis=0) > 1).sum() > _FEWEST
        return bool(varies) and self.is_rounded_mean(at, others)

    def is_rounded_mean(self, at: int, others: list[int]) -> bool:
        is_whole = not (self.values[at] % 1).any()
        return is_whole and self._agrees(at, others, [np.nanmean(self.values[others], axis=0)], slack=0.5)

    def is_statistic(self, at: int, others: list[int]) -> bool:
        """These could also be a learner's marks, so they count only beside other summaries."""
        marks = self.values[others]
        figures = [each(marks, axis=0) for each in (np.nanmax, np.nanmin, np.nanmedian, np.nanstd)]
        return self._agrees(at, others, [*figures, np.nanstd(marks, axis=0, ddof=1)])

    def tops_all(self, at: int, others: list[int]) -> bool:
        own, best = self.values[at], np.nan_to_num(np.nanmax(self.values[others], axis=0))
        tops = (own >= best) & (own > 0) & ~(own < self._full)
        tops[list(self.right)] = [right[at] for right in self.right.values()]
        return bool(tops.all() and (self.right or self._has[others].any()))

    def is_within_reach(self, at: int, others: list[int]) -> bool:
        return bool(np.nanmedian(self.values[at] / np.nanmax(self.values[others], axis=0).clip(1)) <= 4)

    def is_unreached(self, at: int, others: list[int]) -> bool:
        """Whether nobody comes up to it on most questions, in a file that states no full marks."""
        own, best = self.values[at], np.nanmax(self.values[others], axis=0)
        is_beyond = ((own > best) & (own <= 2 * best)).sum() >= max(_FEWEST, 0.75 * self.width)
        return bool(
            is_beyond and len(others) > _SMALL_CLASS and np.isnan(self._full).all() and not self.right
        )

    def is_unlike(self, at: int, others: list[int], is_apart: bool) -> bool:
        """Whether its numbers are mostly too fine or too high, or else new and in the middle of the class."""
        own, marks = self.values[at], self.values[others]
        best, size = np.nanmax(marks, axis=0), (self._has[at] | self._stray[at]).sum()
        is_class, is_new = len(others) > _SMALL_CLASS, self.novel[at].sum() >= _FEWEST
        too_high = ((own > self._full) & (best <= self._full)) | ((own > 2 * best + 1) & is_class)
        distance = self._distance(at, others) if is_new else np.inf
        if is_apart:
            unlike = (self._finer[at] | too_high | self._stray[at]).sum()
            return bool(2 * unlike > size or (is_class and distance < 0.4))
        # Where nobody else has part of a mark, a learner may still get halves.
        too_fine = self._finer[at] & (own % 0.5 != 0) & ~self._finer[others].any()
        unlike = (too_fine | too_high | self._stray[at]).sum()
        is_the_middle = len(others) > _LARGE_CLASS and size > _FEWEST and distance < 0.15
        return bool((2 * unlike > size and unlike >= _FEWEST) or is_the_middle)

    def _distance(self, at: int, others: list[int]) -> float:
        """From their means, in standard deviations."""
        marks = self.values[others]
        errors = np.abs(self.values[at] - np.nanmean(marks, axis=0))
        return float(np.nanmean(errors / np.nanstd(marks, axis=0).clip(0.1)))

    def is_rarely_fine(self, at: int, learners: list[int]) -> bool:
        """Whether most of its numbers are finer than usual, and few learners have any such."""
        is_fine = 2 * self._finer[at].sum() > self.width
        return bool(is_fine and self._finer[learners].any(axis=1).sum() <= 1 + len(learners) / 10)
