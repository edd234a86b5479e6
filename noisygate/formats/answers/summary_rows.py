"""Rows whose numbers say that they are no learner, whatever their label and its language."""

import warnings
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import Role, RowRole
from noisygate.formats.answers.row_labels import Apartness, Details, is_full_name
from noisygate.formats.answers.spellings import RIGHT, given, is_mostly_text, is_right_or_wrong, marked
from noisygate.formats.answers.totals import Floats, points_of, rounding_of
from noisygate.formats.answers.vocabulary import FULL_ROW, SUMMARY_ROW
from noisygate.formats.tables.cells import number
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import plain

LAST_ROWS = 8
TOPS_ALL = "has the best mark on every question"
_AMONG_TOTALS = "stands among the totals"
_UNLIKE_MARKS = "has numbers unlike the learners' marks"
NAMED_OTHERWISE = "is named unlike the others"
_MOST_COLUMNS = 60
# With fewer cells than this, a learner could equal the average by chance.
_ENOUGH_CELLS = 9
# With fewer questions or learners than this, nothing about a row is remarkable.
_FEWEST = 3
_LARGE_CLASS = 50


class Verdict(NamedTuple):
    """`reason` is why the user should look at it. It is empty if the file leaves no doubt."""

    role: RowRole
    reason: str = ""


def judge_rows(layout: AnswersLayout) -> dict[int, Verdict]:
    """By number, the rows that are no learner or may be none, besides those that have their role already."""
    rows = [
        row
        for row in (*layout.table.top, *layout.further)
        if layout.rows.get(row.number) in (None, RowRole.UNUSED)
    ]
    rows = list(dropwhile(lambda row: row.number in layout.rows, rows))
    if len(rows) < 2 or not layout.sources():
        return {}
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # A column may have no marks.
        return _Evidence(layout, rows).verdicts()


class _Evidence:
    """Rows go by their index here. A summary follows the rows that it sums up, or comes before them all."""

    def __init__(self, layout: AnswersLayout, rows: Sequence[Row]) -> None:
        self._layout, self._rows, self._labels = layout, rows, layout.labels
        self._found = {
            at: Verdict(RowRole.UNUSED) for at, row in enumerate(rows) if row.number in layout.rows
        }
        self._proven = set[int]()
        self._details = Details(rows, self._labels, layout.having(Role.NAME))
        named = self._details.named
        # A sheet may be ruled for more learners than came.
        for at in np.flatnonzero(~named).tolist() if named.any() else ():
            if not given(map(rows[at].cell, self._labels.answers)):
                self._found[at] = Verdict(RowRole.UNUSED)
        self._read_marks()

    def _read_marks(self) -> None:
        layout, rows = self._layout, self._rows
        sources = list(layout.sources().items())[:_MOST_COLUMNS]
        columns = [
            roles.get(Role.MARKS, roles.get(Role.ANSWER, roles.get(Role.RESPONSE, 0))) for _, roles in sources
        ]
        self._cells = [[row.cell(at) for row in rows] for at in columns]
        self._values = values = points_of(self._cells)
        self._full = np.array([float(layout.full.get(question, "nan")) for question, _ in sources])
        self._right: dict[int, list[bool]] = {}
        self._stray = np.zeros(values.shape, dtype=bool)
        for at, ((question, roles), cells) in enumerate(zip(sources, self._cells, strict=True)):
            filled, key = given(cells), layout.key.get(question, "")
            is_marked = Role.MARKS in roles or 2 * sum(map(is_right_or_wrong, filled)) > len(filled)
            if key and not is_marked:
                self._right[at] = [marked(cell, key) == RIGHT for cell in cells]
            if is_mostly_text(cells):
                self._stray[:, at] = [number(cell) is not None for cell in cells]
                values[:, at] = np.nan
            elif (
                not is_marked and (key or Role.RESPONSE in roles) and np.nanmedian(np.abs(values[:, at])) > 5
            ):
                values[:, at] = np.nan  # Typed answers may be any number.
        self._has = ~np.isnan(values)
        grids = (np.nan_to_num(values) % step != 0 for step in (1, 0.5, 0.25))
        usual = (grid for grid in grids if grid[self._learners()].any(axis=1).mean() < 0.5)
        self._finer = next(usual, np.zeros(values.shape, dtype=bool))
        self._novel = ((values[:, None] == values).sum(axis=1) == 1) | self._finer

    def verdicts(self) -> dict[int, Verdict]:
        self._judge_first_rows()
        above: list[int] = []
        block: list[int] = []
        last_of_top = self._layout.table.top[-1].number
        for at in self._learners():
            if self._follows_summary(at) and block and not self._is_last(at):
                block = []
            if above and self._is_worth_a_look(at) and (found := self._judge(at, above, block)):
                self._found[at] = found
            elif self._rows[at].number <= last_of_top:
                above.append(at)
                block.append(at)
        self._judge_extremes()
        self._judge_first_rows()
        learners = self._learners()
        doubted = {at: reason for at in learners if (reason := self._doubt(at, learners))}
        verdicts = self._found | {at: Verdict(RowRole.LEARNER, reason) for at, reason in doubted.items()}
        by_number = {self._rows[at].number: verdict for at, verdict in verdicts.items()}
        return {number: each for number, each in by_number.items() if number not in self._layout.rows}

    def _learners(self) -> list[int]:
        return [at for at in range(len(self._rows)) if at not in self._found]

    def _label(self, at: int) -> str:
        return self._labels.of(self._rows[at])

    def _is_last(self, at: int) -> bool:
        return at >= len(self._rows) - LAST_ROWS

    def _follows_summary(self, at: int) -> bool:
        found = self._found.get(at - 1)
        is_chosen = self._rows[at - 1].number in self._layout.chosen.rows
        return found is not None and found.role == RowRole.UNUSED and not is_chosen

    def _is_worth_a_look(self, at: int) -> bool:
        is_odd = self._novel[at].sum() > 1 or self._finer[at].any() or self._stray[at].any()
        return bool(self._is_last(at) or is_odd or not self._details.named[at] or self._follows_summary(at))

    def _judge_first_rows(self) -> None:
        while len(learners := self._learners()) > 2:
            if not (found := self._judge(learners[0], learners[1:], [], is_first=True)):
                return
            self._found[learners[0]] = found

    def _judge(self, at: int, others: list[int], block: list[int], is_first: bool = False) -> Verdict | None:
        apart, label = self._apart(at, others), self._label(at)
        if not any(given(cells[at] for cells in self._cells)):
            return None
        if apart.is_nameless and apart.has_label_among_numbers:
            return Verdict(RowRole.UNUSED)
        is_expected = apart.clearly or (self._follows_summary(at) and not is_first)
        is_announced = label in SUMMARY_ROW or (apart.lacks > 1 and at == len(self._rows) - 1)
        if (is_announced and self._sums_up(at, others)) or any(
            self._is_new_summary(at, group, is_expected) for group in (others, block) if group
        ):
            self._proven.add(at)
            return Verdict(RowRole.UNUSED)
        is_edge = is_first or at == self._learners()[-1]
        if (
            is_edge
            and self._tops_all(at, others)
            and (role := self._role_of_best(at, others, apart, is_first))
        ):
            return Verdict(role)
        if is_first and self._details.is_lone_label(at) and self._is_out_of_reach(at, others):
            return Verdict(RowRole.FULL, "has more marks than anyone, and was taken for the full marks")
        if label and any(label == self._label(other) for other in self._proven) and self._novel[at].any():
            return Verdict(RowRole.UNUSED)
        is_in_footer = self._follows_summary(at) and self._is_last(at) and not is_first
        if is_in_footer and (
            apart.clearly or (self._details.is_lone_label(at) and self._is_statistic(at, others))
        ):
            return Verdict(RowRole.UNUSED, "" if label in FULL_ROW | SUMMARY_ROW else _AMONG_TOTALS)
        is_alone = (is_first or self._is_last(at)) and self._details.is_lone_label(at)
        if self._is_unlike_marks(at, others, apart.clearly or apart.lacks > 0, is_alone):
            return Verdict(RowRole.UNUSED, "" if apart.clearly else _UNLIKE_MARKS)
        return None

    def _apart(self, at: int, others: list[int]) -> Apartness:
        return self._details.apartness(at, others, self._layout.matched.is_export)

    def _agrees(self, at: int, others: list[int], figures: Sequence[Floats], slack: float = 0) -> bool:
        """With one of these, in every column that has marks, to the digits that the row shows."""
        columns = self._has[others].any(axis=0)
        slack = slack or min(rounding_of([cells[at] for cells in self._cells]), 0.051)
        return bool(columns.any()) and any(
            (np.abs(self._values[at] - each)[columns] <= slack).all() for each in figures
        )

    def _is_new_summary(self, at: int, others: list[int], is_expected: bool) -> bool:
        """Whether it sums them up, in numbers that no learner would have by chance."""
        has, values = self._has[others], self._values[at]
        if not (is_expected or (len(others) >= _FEWEST and has.sum() >= _ENOUGH_CELLS)) or len(others) < 2:
            return False
        if self._novel[at].sum() >= (1 if is_expected and self._finer[at].any() else 2) and self._sums_up(
            at, others
        ):
            return True
        # A whole number is close to an average only where marks vary much.
        varies = np.nanstd(self._values[others], axis=0) > 1
        is_rounded = is_expected and varies.sum() > _FEWEST and not (values % 1).any()
        return bool(
            is_rounded and self._agrees(at, others, [np.nanmean(self._values[others], axis=0)], slack=0.5)
        )

    def _sums_up(self, at: int, others: list[int]) -> bool:
        """Whether it is their sum, an average of any kind, or how many sat, passed or failed."""
        has, marks = self._has[others], self._values[others]
        total, best = np.nansum(marks, axis=0), np.nanmax(marks, axis=0)
        full = np.fmax(np.fmax(self._full, best), 1)
        sizes = (has.sum(axis=0), has.any(axis=1).sum(), len(others))
        means = [total / size for size in sizes]
        counts = [size + 0 * total for size in sizes] if len(others) > np.nanmax(best, initial=0) + 1 else []
        if counts and self._is_last(at) and len(total) > _FEWEST:
            counts += [each.sum(axis=0) for each in (marks == 0, marks > 0, 2 * marks >= full, marks == full)]
        return self._agrees(at, others, [total, *counts, *means, *(mean / full for mean in means)]) or (
            self._agrees(at, others, [100 * mean / full for mean in means], slack=0.51)
        )

    def _is_statistic(self, at: int, others: list[int]) -> bool:
        """These could also be a learner's marks, so they count only beside other summaries."""
        marks = self._values[others]
        figures = [each(marks, axis=0) for each in (np.nanmax, np.nanmin, np.nanmedian, np.nanstd)]
        return self._agrees(at, others, [*figures, np.nanstd(marks, axis=0, ddof=1)])

    def _judge_extremes(self) -> None:
        """The highest and the lowest marks, in the rows before an average that is not over them."""
        learners = self._learners()
        for at in learners[:-4:-1]:
            is_worded = [plain(self._label(each)) in ("max", "min") for each in (at - 1, at)]
            others = [each for each in learners if each < at - is_worded[0]]
            is_in_company = at + 1 in self._found or all(is_worded)
            if is_worded[1] and is_in_company and len(others) > 1 and self._is_statistic(at, others):
                self._found[at] = Verdict(RowRole.UNUSED, "" if all(is_worded) else _AMONG_TOTALS)
        for at in range(max(len(self._rows) - LAST_ROWS, _FEWEST + 2), len(self._rows)):
            others, pair = [each for each in learners if each < at - 2], [at - 2, at - 1]
            if others and all(
                self._details.is_lone_label(each) and self._is_statistic(each, others) for each in pair
            ):
                is_over_the_rest = self._is_new_summary(at, others, True) and not self._sums_up(
                    at, others + pair
                )
                self._found |= dict.fromkeys([*pair, at] if is_over_the_rest else [], Verdict(RowRole.UNUSED))

    def _tops_all(self, at: int, others: list[int]) -> bool:
        best = np.nan_to_num(np.nanmax(self._values[others], axis=0))
        tops = (self._values[at] >= best) & (self._values[at] > 0) & ~(self._values[at] < self._full)
        tops[list(self._right)] = [right[at] for right in self._right.values()]
        return bool(tops.all() and (self._right or self._has[others].any()))

    def _is_out_of_reach(self, at: int, others: list[int]) -> bool:
        """Whether it tops all, and on most questions nobody comes up to it."""
        best = np.nanmax(self._values[others], axis=0)
        beyond = ((self._values[at] > best) & (self._values[at] <= 2 * best)).sum()
        is_enough = len(others) > 2 * _FEWEST and np.isnan(self._full).all() and not self._right
        return bool(is_enough and beyond >= max(_FEWEST, 0.75 * len(best)) and self._tops_all(at, others))

    def _role_of_best(self, at: int, others: list[int], apart: Apartness, is_first: bool) -> RowRole | None:
        """Responses that are all right are a copy of the key, and marks that top all are the full marks."""
        words = self._label(at).split()
        # Names have capitals, so "Max pontszám" is no learner, whatever its language.
        is_labelled = self._label(at) in FULL_ROW or (
            FULL_ROW.occurs_in(" ".join(words)) and words[0][0].isupper() and words[-1].islower()
        )
        # A learner who joined late is often last and unlike the rest, so all right is not enough there.
        has_points = not self._right and (self._values[at] > 1).any()
        if not ((is_labelled or apart.clearly) and (is_first or has_points)):
            return None
        if self._right:
            return RowRole.KEY if len(self._right) == len(self._cells) else RowRole.UNUSED
        is_within_reach = (
            np.nanmedian(self._values[at] / np.nanmax(self._values[others], axis=0).clip(1)) <= 4
        )
        return RowRole.FULL if is_labelled or is_within_reach else None

    def _is_unlike_marks(self, at: int, others: list[int], is_apart: bool, is_alone: bool) -> bool:
        """As averages over other learners are, or counts of those who passed."""
        values, marks = self._values[at], self._values[others]
        best, size = np.nanmax(marks, axis=0), (self._has[at] | self._stray[at]).sum()
        is_class = len(others) > 2 * _FEWEST
        too_high = ((values > self._full) & (best <= self._full)) | ((values > 2 * best + 1) & is_class)
        spread = np.nanstd(marks, axis=0).clip(0.1)
        distance = np.nanmean(np.abs(values - np.nanmean(marks, axis=0)) / spread)
        is_new = self._novel[at].sum() >= _FEWEST
        if is_apart:
            unlike = (self._finer[at] | too_high | self._stray[at]).sum()
            return bool(2 * unlike > size or (is_class and is_new and distance < 0.4))
        # Where nobody else has part of a mark, a learner may still get halves.
        too_fine = self._finer[at] & (values % 0.5 != 0) & ~self._finer[others].any()
        unlike = (too_fine | too_high | self._stray[at]).sum()
        is_the_middle = len(others) > _LARGE_CLASS and is_new and size > _FEWEST and distance < 0.15
        return bool(is_alone and ((2 * unlike > size and unlike >= _FEWEST) or is_the_middle))

    def _doubt(self, at: int, learners: list[int]) -> str:
        """Why a row that is kept as a learner may be none."""
        is_edge, size = at in (learners[0], learners[-1]), len(self._cells)
        is_fine = (
            2 * self._finer[at].sum() > size
            and self._finer[learners].any(axis=1).sum() <= 1 + len(learners) / 10
        )
        if not (is_edge or is_fine) or min(size, len(learners)) < _FEWEST:
            return ""
        others = [other for other in learners if other != at]
        is_apart = self._apart(at, others).clearly
        if (
            not (is_apart or self._details.is_lone_label(at))
            or len(given(cells[at] for cells in self._cells)) < size
        ):
            return ""
        if is_fine:
            return _UNLIKE_MARKS
        if at == learners[-1] and self._follows_summary(at):
            return _AMONG_TOTALS
        if self._layout.rows_that_are(RowRole.KEY, RowRole.FULL) or self._layout.matched.is_export:
            return ""
        if self._tops_all(at, others):
            return "" if not is_apart and is_full_name(self._label(at)) else TOPS_ALL
        return NAMED_OTHERWISE if is_apart and not self._right else ""
