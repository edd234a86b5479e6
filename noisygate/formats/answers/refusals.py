"""What stops a file from being read: faults, and what only the user can say. Each comes with its ways out."""

from collections.abc import Mapping, Sequence

from noisygate.errors import FormatError
from noisygate.formats.answers.column_groups import groups_with_roles
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.matching import IN_ORDER, question_groups, ways_to_align
from noisygate.formats.answers.roles import ANSWERS, ROWS, Role, RowRole
from noisygate.formats.answers.scales import KEY_FILE, Faults, Marker
from noisygate.formats.answers.spellings import RIGHT, WRONG, given, is_mostly_text
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, excerpts, listed
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED
from noisygate.formats.tables.roles import column_range, ignoring, is_run

# With this many wrong answers and no right one, the key is for another test or in another spelling.
_TOO_MANY_WRONG = 10
_MOST_OFFERED = 4
_LOG_NEEDS = {Role.NAME: "the learner", Role.QUESTION: "the question", Role.ANSWER: "the marks or the answer"}
_WRITE_MARKS = "write the marks, 1 or 0, right or wrong, or nothing if the question was not asked"


def check_layout(layout: AnswersLayout) -> None:
    sources = layout.sources()
    if not layout.names.model.questions:
        raise FormatError("the model has no questions yet, so there is nothing to match the answers to")
    if layout.oriented.is_unsure:
        question = "The first column could name learners or questions. What is in each row?"
        raise ChoiceNeededError("rows", question, {key: ROWS[key] for key in ("learners", "questions")})
    layout.names.check_numbers(layout.matched.matches)
    if layout.problem:
        raise layout.problem
    if layout.oriented.rows == "answers":
        _check_log(layout)
    elif layout.matched.is_shuffled and len({Role.MARKS in roles for roles in sources.values()}) > 1:
        raise FormatError(
            "the questions come in another order for each learner, but only some have a column of marks: "
            "export the file again with all its columns"
        )
    elif not sources:
        raise _no_heading_matches(layout)


def _no_match(
    what: str, found: str, layout: AnswersLayout, ways: Mapping[str, Mapping[str, str]]
) -> ChoiceNeededError:
    ids = excerpts(item.id for item in layout.names.model.items)
    question = (
        f"no {what} matches a question: {found}, but the model's questions are {ids}. "
        "Are they the same questions, in the same order? If not, name each by its id or label."
    )
    return ChoiceNeededError.among(question, ways)


def _no_heading_matches(layout: AnswersLayout) -> ChoiceNeededError:
    table, cells, model = layout.table, layout.cells(), layout.names.model
    counts = [len(model.items), len(model.questions)]
    found = question_groups(layout, groups_with_roles(table, cells, layout.names))
    is_string = len(found) == 1 and {len(cell) for cell in cells[found[0].first]} == {counts[0]}
    ways: dict[str, Mapping[str, str]] = {"rows": {}}
    if any(len(set(cells[at])) < len(cells[at]) / 2 for at in layout.having(Role.NAME)):
        ways["rows"] = {"answers": ROWS["answers"]}
    elif len(table.top) in counts and layout.options.rows is None:
        ways["rows"] = {"questions": ROWS["questions"]}
    own = IN_ORDER if len(found) in counts or is_string else {"role": ways_to_align(layout, found)}
    headings = excerpts(cell for cell in table.header.cells if cell)
    place = "the table seems to have none"
    if headings:
        place = f"{table.row_name(table.header.number)} has {headings}"
    return _no_match("heading", place, layout, {**own, **ways})


def no_logged_match(layout: AnswersLayout, names: Sequence[str], is_shuffled: bool) -> FormatError:
    found = excerpts(names)
    if is_shuffled:
        return FormatError(
            "the questions were shuffled, so their numbers differ between learners and only their wording "
            f"tells them apart. Give each of the model's questions its wording as its label: {found}"
        )
    in_order = IN_ORDER if len(names) == len(layout.names.model.items) else {}
    ways = in_order | {"role": _log_columns(layout, Role.QUESTION, only_matching=True)}
    return _no_match("name", f"the table's are {found}", layout, ways)


def _check_log(layout: AnswersLayout) -> None:
    present = {Role.ANSWER if role in ANSWERS else role for role, _ in layout.columns.values()}
    lacking = [role for role in _LOG_NEEDS if role not in present]
    if needs := " or ".join(_LOG_NEEDS[role] for role in lacking):
        raise ChoiceNeededError(
            "role",
            f"each row seems to be one answer, but no column clearly has {needs}: "
            "say which, or head the columns Learner, Question and Score",
            _log_columns(layout, lacking[0]),
            {"rows": {"learners": ROWS["learners"]}},
        )


def _log_columns(layout: AnswersLayout, role: Role, only_matching: bool = False) -> dict[str, str]:
    table, cells = layout.table, layout.cells()
    columns = layout.left_out()
    columns = [at for at in columns if not only_matching or any(map(layout.names.matches, cells[at]))]
    return {
        f"{table.column_place(at)}={role}": f"{_LOG_NEEDS[role].capitalize()} is in {table.headed(at)}"
        for at in columns[:_MOST_OFFERED]
    }


def check_steps(markers: Sequence[Marker], layout: AnswersLayout) -> None:
    model, table, questions = layout.names.model, layout.table, {marker.question for marker in markers}
    for graded in model.graded:
        if graded.id in questions and (steps := [step for step in graded.steps if step in questions]):
            ways: dict[str, str] = {}
            for some in () if layout.is_log else ([graded.id], steps):
                columns = [at for at, column in layout.columns.items() if column.question in some]
                ways |= ignoring(table, columns) if is_run(columns) else {}
            raise ChoiceNeededError(
                "role",
                f"the table has both the marks of {excerpt(graded.label)} and answers to its steps "
                f"({excerpts(steps)}): keep one or the other",
                ways,
            )


def check_key(markers: Sequence[Marker], layout: AnswersLayout) -> None:
    responses = [marker for marker in markers if Role.MARKS not in marker.roles]
    cells, sources = layout.cells(), layout.sources()
    if keyless := [each.question for each in responses if not each.key and Role.KEY not in each.roles]:
        columns = [] if layout.is_log else [sources[each][Role.RESPONSE] for each in keyless]
        columns = columns or layout.having(Role.RESPONSE)
        examples = listed([excerpt(cell) for cell in dict.fromkeys(given(cells[columns[0]]))][:3])
        labels = listed(list(map(layout.names.label, keyless)))
        place = layout.table.headed(columns[0])
        raise ChoiceNeededError(
            "key",
            f"The table seems to hold what learners chose, not their marks: {place} has "
            f"{examples or 'responses'}. What is the right answer to {labels}? A row called Key can say so.",
            KEY_FILE,
            {"role": _ways_without_a_key(layout, columns)},
        )
    counts = [marker.counts() for marker in responses]
    if not any(count[RIGHT] for count in counts) and sum(count[WRONG] for count in counts) >= _TOO_MANY_WRONG:
        raise FormatError(
            "not one response is the same as the key: check that the key is for this test, "
            "and spells the answers as the table does"
        )


def _ways_without_a_key(layout: AnswersLayout, columns: Sequence[int]) -> dict[str, str]:
    table, cells = layout.table, layout.cells()
    rows = [*table.above, *(row for row in table.top if row.number in layout.doubted)]
    ways = {
        f"{table.row_place(row.number)}={RowRole.KEY}": f"The key is in {table.row_name(row.number)}"
        for row in rows[-_MOST_OFFERED:]
        if all(map(row.cell, columns)) and not layout.is_log
    }
    if is_run(columns) and not any(is_mostly_text(cells[at]) for at in columns):
        ways[f"{column_range(table, columns)}={Role.MARKS}"] = "The cells are marks after all"
    return ways


def check_cells_are_marks(markers: Sequence[Marker], faults: Faults) -> None:
    for found in sorted(found for marker in markers for found in marker.unknown):
        complaint = f"{excerpt(found.cell)} is not an answer; {_WRITE_MARKS}"
        faults.in_cell(found, CALCULATE if found.cell == UNCALCULATED else complaint)
