"""Which of the model's questions each column is about, in a table with a row for each learner."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, repeat

from noisygate.errors import FormatError
from noisygate.formats.answers.candidates import Candidate, Cells, candidates_in
from noisygate.formats.answers.chosen import ID, QUESTIONS, Chosen
from noisygate.formats.answers.faults import ignoring, span_of
from noisygate.formats.answers.positions import question_columns
from noisygate.formats.answers.questions import Match, QuestionNames
from noisygate.formats.answers.roles import ANSWERS, Column, Options, Role
from noisygate.formats.answers.spellings import given
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.sheets import Table
from noisygate.model.words import counted

IN_ORDER = {"by_position": {"": "The table has the model's questions, in the model's order"}}


@dataclass
class Matched:
    columns: dict[int, Column] = field(default_factory=dict)
    full: dict[str, Decimal] = field(default_factory=dict)
    matches: dict[str, tuple[str, Match]] = field(default_factory=dict)
    """For each question that the user did not place: what the file calls it, and how that was matched."""
    described: set[int] = field(default_factory=set)
    """The first column of each group whose headings say that it is a question."""
    understood: set[int] = field(default_factory=set)
    """Columns that belong to a matched question, whether or not they are needed."""
    varying: list[int] = field(default_factory=list)
    """Columns that speak of a question, and yet differ between learners."""
    is_export: bool = False
    is_shuffled: bool = False
    """Whether a column holds different questions for different learners."""
    problem: FormatError | None = None


def match_columns(
    table: Table, cells: Cells, names: QuestionNames, options: Options, chosen: Chosen
) -> Matched:
    found, matched = candidates_in(table, cells, names), Matched()
    matched.described = {
        each.group.first for each in found if each.group.is_described and each.is_marked(cells)
    }
    if _is_shuffled(found, cells, names):
        found = [each for each in found if Role.QUESTION in each.roles.values()]
        matches, matched.is_shuffled = [Match([str(at)]) for at in range(len(found))], True
    elif options.by_position or chosen.span:
        counts = [len(names.model.items), len(names.model.questions)]
        found = question_columns(table, found, cells, chosen, bool(options.key), counts)
        matches = names.match([each.group.mention for each in found])
        is_named = len({each.questions[0] for each in matches if len(each.questions) == 1}) == len(found)
        if options.by_position or not is_named:
            matches = _in_order(table, found, names, matched)
    else:
        matches = _by_name(table, found, names, chosen, matched)
    placed = {
        at: column.question
        for at, column in chosen.columns.items()
        if column.question and column.role in ANSWERS
    }
    for (group, roles), match in zip(found, chain(matches, repeat(Match([]))), strict=False):
        # The user's word on one column goes for its whole group.
        own = [placed[at] for at in group.words if at in placed]
        if questions := own or [each for each in match.questions if each not in placed.values()]:
            matched.columns |= {at: Column(role, questions[0]) for at, role in roles.items()}
            matched.understood |= set(group.words)
            matched.is_export |= group.is_described
            matched.full |= {} if group.full is None else {questions[0]: group.full}
            if not own and not matched.is_shuffled:
                matched.matches[questions[0]] = (group.stem or table.column_name(group.first), match)
    if not matched.is_shuffled:
        _check_versions(cells, chosen, matched)
    return matched


def _is_shuffled(found: Sequence[Candidate], cells: Cells, names: QuestionNames) -> bool:
    """One wording in several places shows it, whether or not the model knows that wording."""
    places = [
        set(given(cells[at])) for each in found for at, role in each.roles.items() if role == Role.QUESTION
    ]
    varying = [wordings for wordings in places if len(wordings) > 1]
    has_moved = max(Counter(chain(*varying)).values(), default=0) > 1
    return has_moved or any(sum(bool(names.matches(cell)) for cell in wordings) > 1 for wordings in varying)


def _check_versions(cells: Cells, chosen: Chosen, matched: Matched) -> None:
    """Without the wording, the right answers can still show that the questions have moved."""
    about = {at: role for at, (role, _) in matched.columns.items() if role in (Role.KEY, Role.QUESTION)}
    matched.varying = [at for at in about if at not in chosen.columns and len(set(given(cells[at]))) > 1]
    keys = [at for at, role in about.items() if role == Role.KEY]
    orders = {row for row in zip(*(cells[at] for at in keys), strict=True) if len(given(row)) == len(row)}
    is_worded = Role.QUESTION in about.values()
    if (
        len(keys) > 2
        and len(orders) > 1
        and len({tuple(sorted(row)) for row in orders}) == 1
        and not is_worded
    ):
        matched.problem = FormatError(
            "the questions were shuffled: the same right answers come in another order for each learner, "
            "so a column's number does not say which question it is. Export the file again with the "
            "questions' wording, or keep each version in a file of its own"
        )


def spans_for(table: Table, found: Sequence[Candidate], names: QuestionNames) -> dict[str, str]:
    """The ways to go on when the table has more or fewer questions than the model."""
    items, firsts = names.model.items, [each.group.first for each in found]
    lasts = [max(each.group.words) for each in found]
    ways = {}
    for word, at in (("first", 0), ("last", abs(len(found) - len(items)))) if found and items else ():
        if len(found) > len(items):
            ends = [firsts[at], lasts[at + len(items) - 1]]
            words = " to ".join(dict.fromkeys(map(table.column_name, ends)))
            ways[f"{span_of(table.column_place, ends)}={QUESTIONS}"] = f"The questions are in {words}"
        elif len(found) < len(items):
            size = counted(len(found), "question").removeprefix("1 ")
            ids = ":".join(dict.fromkeys([items[at].id, items[at + len(found) - 1].id]))
            span = span_of(table.column_place, [firsts[0], lasts[-1] if len(found) > 1 else firsts[0]])
            ways[f"{span}={ID}{ids}"] = f"The table has the model's {word} {size}"
    return ways


def _in_order(
    table: Table, found: Sequence[Candidate], names: QuestionNames, matched: Matched
) -> list[Match]:
    model = names.model
    items = model.questions if len(model.items) < len(found) == len(model.questions) else model.items
    if len(items) != len(found):
        places = listed([table.headed(each.group.first) for each in found])
        matched.problem = ChoiceNeededError(
            "role",
            f"the model has {counted(len(items), 'question')}, "
            f"and the table {counted(len(found), 'column')} of answers"
            f"{places and ': '}{places}. To match them by position, say which columns are the questions",
            spans_for(table, found, names),
        )
    return [Match([item.id], "position") for item in items]


def _by_name(
    table: Table, found: Sequence[Candidate], names: QuestionNames, chosen: Chosen, matched: Matched
) -> list[Match]:
    matches, first, again = [], dict[str, Candidate](), list[tuple[Candidate, Candidate]]()
    placed = {column.question for column in chosen.columns.values()}
    settled = {at for at, column in chosen.columns.items() if column.question or column.role not in ANSWERS}
    for each, match in zip(found, names.match([each.group.mention for each in found]), strict=True):
        is_open, place = settled.isdisjoint(each.roles), table.column_place(each.group.first)
        if len(match.questions) > 1 and is_open and not matched.problem:
            matched.problem = ChoiceNeededError(
                "role",
                f"{table.headed(each.group.first)}: this fits the questions "
                f"{listed(list(map(excerpt, match.questions)))}, which have the same label. Which is it?",
                {
                    f"{place}={ID}{question}": f"It is {excerpt(question)}"
                    for question in match.questions
                    if question not in placed
                },
                IN_ORDER,
            )
        is_matched = (
            len(match.questions) == 1
            and each.answers is not None
            and each.answers not in chosen.having(Role.UNUSED)
        )
        if is_matched and is_open and match.questions[0] not in placed:
            again += (
                [(earlier, each)]
                if (earlier := first.setdefault(match.questions[0], each)) is not each
                else []
            )
        matches.append(match if is_matched else Match([]))
    if again and not matched.problem:
        matched.problem = _given_twice(table, again)
    return matches


def _given_twice(table: Table, pairs: Sequence[tuple[Candidate, Candidate]]) -> ChoiceNeededError:
    lines = [
        f"{table.headed(later.group.first)}: {table.headed(earlier.group.first)} is the same question; "
        "keep one of them"
        for earlier, later in pairs[:20]
    ]
    ways: dict[str, str] = {}
    for side in (1, 0):
        columns = sorted({at for pair in pairs for at in pair[side].group.words})
        is_run = columns[-1] - columns[0] == len(columns) - 1
        ways |= ignoring(
            table.column_place, table.column_name, columns if is_run else [pairs[0][side].answers or 0]
        )
    return ChoiceNeededError("role", "\n".join(lines), ways, IN_ORDER)
