"""Which of the model's questions each column is about, in a table with a row for each learner.

Columns are matched by their headings, and by position only if the user says so. Shuffled questions show in
their wording, or their right answers, turning up in different places. They are matched by wording alone.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from noisygate.errors import FormatError
from noisygate.formats.answers.chosen_roles import ID, QUESTIONS
from noisygate.formats.answers.column_groups import ColumnGroup, adds_up, groups_with_roles, match_groups
from noisygate.formats.answers.layout import AnswersLayout, MatchedColumns
from noisygate.formats.answers.questions import Match, QuestionNames
from noisygate.formats.answers.roles import ANSWERS, Column, Role
from noisygate.formats.answers.spellings import ColumnCells, given, is_mostly_text, is_right_or_wrong
from noisygate.formats.answers.vocabulary import QUESTION_OR_PART, TOTAL, is_about_learner
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, excerpts
from noisygate.formats.tables.cells import counts_rows, is_unnamed
from noisygate.formats.tables.roles import column_range, ignoring, is_run
from noisygate.formats.tables.sheets import Table
from noisygate.model.words import counted

IN_ORDER = {"by_position": {"": "The table has the model's questions, in the model's order"}}
_MOST_RUNS = 12


def match_columns(layout: AnswersLayout) -> None:
    """Gives the layout a new `matched`, and any `problem` with it."""
    table, cells, names, chosen = layout.table, layout.cells(), layout.names, layout.chosen
    groups = groups_with_roles(table, cells, names)
    matched = MatchedColumns(described={each.first for each in groups if each.is_marked_question(cells)})
    layout.matched, layout.problem = matched, None
    if _is_shuffled(groups, cells, names):
        worded = [each for each in groups if Role.QUESTION in each.roles.values()]
        matches, matched.is_shuffled = {each: Match([str(at)]) for at, each in enumerate(worded)}, True
    elif layout.options.by_position or chosen.span:
        matches = _by_position(layout, question_groups(layout, groups))
    else:
        matches = _by_name(layout, groups)
    placed = {at: question for at in chosen.having(*ANSWERS) if (question := chosen.columns[at].question)}
    for group, match in matches.items():
        # The user's word on one column goes for its whole group.
        own = [placed[at] for at in group.words if at in placed]
        if questions := own or [each for each in match.questions if each not in placed.values()]:
            matched.columns |= {at: Column(role, questions[0]) for at, role in group.roles.items()}
            matched.understood |= set(group.words)
            matched.is_export |= group.is_described
            matched.full |= {} if group.full is None else {questions[0]: group.full}
            if not own and not matched.is_shuffled:
                matched.matches[questions[0]] = (group.stem or table.column_name(group.first), match)
    if not matched.is_shuffled:
        _check_versions(layout)


def _is_shuffled(found: Sequence[ColumnGroup], cells: ColumnCells, names: QuestionNames) -> bool:
    """One wording in several places shows it, whether or not the model knows that wording."""
    columns = [at for each in found for at, role in each.roles.items() if role == Role.QUESTION]
    places = [set(given(cells[at])) for at in columns]
    varying = [wordings for wordings in places if len(wordings) > 1]
    has_moved = max(Counter(chain(*varying)).values(), default=0) > 1
    return has_moved or any(sum(bool(names.matches(cell)) for cell in wordings) > 1 for wordings in varying)


def _check_versions(layout: AnswersLayout) -> None:
    """Without the wording, the right answers can still show that the questions have moved."""
    cells, matched = layout.cells(), layout.matched
    about = {at: role for at, (role, _) in matched.columns.items() if role in (Role.KEY, Role.QUESTION)}
    matched.varying = [at for at in about if at not in layout.chosen.columns and len({*given(cells[at])}) > 1]
    orders = {row for row in zip(*(cells[at] for at in about), strict=True) if len(given(row)) == len(row)}
    are_keys = len(about) > 2 and Role.QUESTION not in about.values()
    if are_keys and len(orders) > 1 and len({tuple(sorted(row)) for row in orders}) == 1:
        layout.problem = FormatError(
            "the questions were shuffled: the same right answers come in another order for each learner, "
            "so a column's number does not say which question it is. Export the file again with the "
            "questions' wording, or keep each version in a file of its own"
        )


def ways_to_align(layout: AnswersLayout, found: Sequence[ColumnGroup]) -> dict[str, str]:
    """The ways to go on when the table has more or fewer questions than the model."""
    table, items, ways = layout.table, layout.names.model.items, {}
    firsts, lasts = [each.first for each in found], [max(each.words) for each in found]
    for word, at in (("first", 0), ("last", abs(len(found) - len(items)))) if found and items else ():
        if len(found) > len(items):
            ends = [firsts[at], lasts[at + len(items) - 1]]
            words = " to ".join(dict.fromkeys(map(table.column_name, ends)))
            ways[f"{column_range(table, ends)}={QUESTIONS}"] = f"The questions are in {words}"
        elif len(found) < len(items):
            size = counted(len(found), "question").removeprefix("1 ")
            ids = ":".join(dict.fromkeys([items[at].id, items[at + len(found) - 1].id]))
            span = column_range(table, [firsts[0], lasts[-1] if len(found) > 1 else firsts[0]])
            ways[f"{span}={ID}{ids}"] = f"The table has the model's {word} {size}"
    return ways


def _by_position(layout: AnswersLayout, found: Sequence[ColumnGroup]) -> dict[ColumnGroup, Match]:
    """In a range that the user gave as the questions, names still count if each column has its own."""
    model, matches = layout.names.model, match_groups(found, layout.names)
    named = {match.questions[0] for match in matches.values() if len(match.questions) == 1}
    if len(named) == len(found) and not layout.options.by_position:
        return matches
    items = model.questions if len(model.items) < len(found) == len(model.questions) else model.items
    if len(items) != len(found):
        places = layout.table.listing(each.first for each in found)
        layout.problem = ChoiceNeededError(
            "role",
            f"the model has {counted(len(items), 'question')}, "
            f"and the table {counted(len(found), 'column')} of answers"
            f"{places and ': '}{places}. To match them by position, say which columns are the questions",
            ways_to_align(layout, found),
        )
    in_order = (Match([item.id], "position") for item in items)
    return {group: next(in_order, Match([])) for group in found}


def _by_name(layout: AnswersLayout, groups: Sequence[ColumnGroup]) -> dict[ColumnGroup, Match]:
    table, chosen, matches = layout.table, layout.chosen, match_groups(groups, layout.names)
    placed, unused = {column.question for column in chosen.columns.values()}, chosen.having(Role.UNUSED)
    settled = {at for at, column in chosen.columns.items() if column.question or column.role not in ANSWERS}
    first, again = dict[str, ColumnGroup](), []
    for group, (questions, _) in matches.items():
        is_open = settled.isdisjoint(group.roles)
        if len(questions) > 1 and is_open:
            fits = f"this fits the questions {excerpts(questions)}, which have the same label. Which is it?"
            place, free = table.column_place(group.first), [each for each in questions if each not in placed]
            ways = {f"{place}={ID}{each}": f"It is {excerpt(each)}" for each in free}
            layout.refuse(ChoiceNeededError("role", f"{table.headed(group.first)}: {fits}", ways, IN_ORDER))
        if len(questions) != 1 or group.answers is None or group.answers in unused:
            matches[group] = Match([])
        elif is_open and questions[0] not in placed and first.setdefault(questions[0], group) is not group:
            again.append((first[questions[0]], group))
    if again:
        layout.refuse(_given_twice(table, again))
    return matches


def _given_twice(table: Table, pairs: Sequence[tuple[ColumnGroup, ColumnGroup]]) -> ChoiceNeededError:
    places = [[table.headed(group.first) for group in pair] for pair in pairs[:20]]
    lines = [f"{later}: {earlier} is the same question; keep one of them" for earlier, later in places]
    ways: dict[str, str] = {}
    for side in (1, 0):
        columns = {at for pair in pairs for at in pair[side].words}
        ways |= ignoring(table, columns if is_run(columns) else [pairs[0][side].answers or 0])
    return ChoiceNeededError("role", "\n".join(lines), ways, IN_ORDER)


def question_groups(layout: AnswersLayout, groups: Sequence[ColumnGroup]) -> list[ColumnGroup]:
    """Which are the questions, if their headings do not name the model's. The totals decide between ways."""
    chosen, model = layout.chosen, layout.names.model
    if chosen.span:
        left_out = chosen.columns.keys() - chosen.having(*ANSWERS)
        return [each for each in groups if each.answers in chosen.span - left_out]
    counts = [len(model.items), len(model.questions)] if model.questions else []
    likely = _likely_questions(layout, groups)
    totals = [each for each in groups if each.stem in TOTAL and each.first not in chosen.columns]
    # The export of a single question calls its marks the score.
    ways = [*([totals] if 1 in counts else []), likely, _series(likely)]
    ways.append([each for each in likely if not TOTAL.occurs_in(each.stem)])
    fitting, runs = [way for way in ways if len(way) in counts], []
    for size in counts or ([] if chosen.having(*ANSWERS) else [len(likely), len(likely) - 1]):
        runs += [likely[at : at + size] for at in range(len(likely) - size + 1)[:_MOST_RUNS] if size > 1]
    for way in (*fitting, *runs):
        marks = [each.answers for each in way if each.answers is not None]
        if adds_up(layout.table, layout.cells(), way, marks):
            return way
    return fitting[0] if fitting else likely


def _likely_questions(layout: AnswersLayout, groups: Sequence[ColumnGroup]) -> list[ColumnGroup]:
    cells, wanted = layout.cells(), layout.chosen.having(*ANSWERS)

    def may_be_question(group: ColumnGroup) -> bool:
        is_open = layout.chosen.columns.keys().isdisjoint(group.words) and group.answers is not None
        return is_open and not (is_about_learner(group.stem) or group.stem in QUESTION_OR_PART)

    found = [each for each in groups if not wanted.isdisjoint(each.words) or may_be_question(each)]
    if len(described := [each for each in found if each.is_marked_question(cells)]) > 1:
        return [each for each in found if each in described or each.mention.number]
    series = _series(found)
    sure = [each for each in found if each in series or each.first in wanted]
    found = sure if 2 * len(series) > len(found) else found
    while found[1:] and found[0] not in sure and _tells_rows_apart(layout.table, found[0], cells):
        found = found[1:]
    texts = [each for each in found if is_mostly_text(cells[each.first]) and each.first not in wanted]
    is_marks = 2 * len(texts) < len(found) and not layout.options.key and set(texts).isdisjoint(series)
    return [each for each in found if each not in texts] if is_marks else found


def _series(groups: Sequence[ColumnGroup]) -> list[ColumnGroup]:
    """Those that are numbered as questions, or whose headings differ only in a number."""
    patterns = {each: re.sub(r"\d+", "#", each.stem) for each in groups}
    uses = Counter(pattern for pattern in patterns.values() if "#" in pattern)
    return [each for each in groups if each.mention.number or uses[patterns[each]] > 2]


def _tells_rows_apart(table: Table, group: ColumnGroup, cells: ColumnCells) -> bool:
    column = list(filter(None, cells[group.first]))
    if len(set(column)) < 0.9 * len(column) or all(map(is_right_or_wrong, column)):
        return False
    if is_mostly_text(column):
        return max(map(len, column)) > 1
    is_index = any(table.header.cells) and is_unnamed(group.stem)
    return counts_rows(column) and (is_index or len(column) > 2 or len(column[0]) > 2)
