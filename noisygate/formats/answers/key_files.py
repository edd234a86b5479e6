"""A file of right answers: a row for each question, or a row of questions above a row of answers."""

from noisygate.errors import FormatError
from noisygate.formats.answers.column_groups import groups_in
from noisygate.formats.answers.header import Line, count_matches
from noisygate.formats.answers.learners import is_serial
from noisygate.formats.answers.platforms import WORDS
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.refusals import check_numbers
from noisygate.formats.answers.roles import Role
from noisygate.formats.answers.vocabulary import KEY_ROW, QUESTION
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.sheets import Sheet, check_area, within_limit
from noisygate.formats.tables.vocabulary import plain
from noisygate.model import Model

_FORM = "write a row for each question, with its id or label and then its right answer"
_MOST_TRIED = 8


def read_key(
    data: Source,
    name: str,
    model: Model,
    encoding: str | None = None,
    by_position: bool = False,
    match: str | None = None,
) -> dict[str, str]:
    """The right answer by question id. `by_position` also accepts the answers alone, in the model's order."""
    names = QuestionNames(model, match)
    rows = [row.cells for row in within_limit(_sheet(data, name, encoding).rows())]
    width = max(map(len, rows))
    check_area(len(rows), "row", width, "column")
    rows = [row + [""] * (width - len(row)) for row in rows]
    columns = [list(column) for column in zip(*rows, strict=True) if any(column)]
    tried = [
        (line, at, lines)
        for lines in (columns, rows)
        for at, cells in enumerate(lines[:_MOST_TRIED] if len(lines) > 1 else [])
        if (line := count_matches(cells, names)).count
        if at < len(lines) - 1 or cells[0] in QUESTION or (line.is_clear and line.count > 1)
    ]
    if tried and not any(_only_counts(line, model, by_position) for line, _, _ in tried):
        line, at, lines = max(tried, key=lambda each: (each[0].count, each[0].is_clear))
        return _paired(line, _answers(line, lines[at + 1 :] or lines[:at], names), names)
    for lines in (columns, rows):
        cells = [cell for cell in lines[-1] if cell]
        cells = (
            cells[1:]
            if len(cells) == len(model.items) + 1 and (_heads_key(cells[0]) or len(lines) > 1)
            else cells
        )
        if len(cells) == len(model.items):
            if by_position:
                return {item.id: cell for item, cell in zip(model.items, cells, strict=True)}
            question = "the key names none of the model's questions. Are its answers in the model's order?"
            raise ChoiceNeededError(
                "by_position", question, {"": "The key and the table are in the model's order"}
            )
    raise FormatError(f"the key names none of the model's questions: {_FORM}")


def _only_counts(line: Line, model: Model, by_position: bool) -> bool:
    """R numbers the rows of a bare list of answers, and those numbers need not be the questions'."""
    numbers = [cell for cell in line.cells if cell.isdecimal()]
    is_whole_list = is_serial(numbers) and len(numbers) == len(model.items)
    is_headed = line.cells[0] in QUESTION and line.count == len(numbers)
    return is_whole_list and not is_headed and (by_position or line.count < len(numbers))


def _sheet(data: Source, name: str, encoding: str | None) -> Sheet:
    try:
        return read_sheet(data, name, lambda sheet: _heads_key(sheet.name), encoding=encoding)
    except ChoiceNeededError as asked:
        if asked.option == "sheet":
            raise FormatError("several sheets could hold the key: save it as a file of its own") from None
        raise


def _heads_key(cell: str) -> bool:
    return WORDS.get(plain(cell)) in (Role.KEY, Role.RESPONSE) or cell in KEY_ROW


def _answers(questions: Line, later: list[list[str]], names: QuestionNames) -> list[str]:
    """The line that is headed as a key, or else the only one that can be."""
    start = questions.start
    headed = [line for line in later if any(map(_heads_key, line[:start]))]
    keys = [line for line in headed if any(WORDS.get(plain(cell)) == Role.KEY for cell in line[:start])]
    others = [
        line
        for line in later
        if any(line[start:])
        if not any(cell in QUESTION or plain(cell) in WORDS for cell in line[:start])
        if len(later) == 1 or not count_matches(line, names).is_clear
    ]
    if len(found := keys or headed or others or later) > 1:
        raise FormatError(
            f"it is not clear where the key has the right answers: head them Answer, or {_FORM}"
        )
    return found[0]


def _paired(questions: Line, answers: list[str], names: QuestionNames) -> dict[str, str]:
    groups, key = groups_in(questions.cells, names), dict[str, str]()
    matches = list(zip(groups, names.match([group.mention for group in groups]), strict=True))
    check_numbers(
        {match.questions[0]: (group.stem, match) for group, match in matches if match.questions}, names
    )
    for group, match in matches:
        answer = answers[group.first]
        if answer and len(match.questions) == 1 and key.setdefault(match.questions[0], answer) != answer:
            raise FormatError(
                f"the key has two answers to {excerpt(group.stem)}: keep one, or write A|B to accept both"
            )
    return key
