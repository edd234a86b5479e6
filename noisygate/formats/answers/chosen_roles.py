"""The roles that the user gave to the rows and columns of a class's file."""

from dataclasses import dataclass, field

from noisygate.errors import FormatError
from noisygate.formats.answers import exported
from noisygate.formats.answers.column_groups import groups_in
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.roles import ABOUT_ROWS, ANSWERS, Column, Options, Role, RowRole
from noisygate.formats.messages import excerpt, excerpts
from noisygate.formats.tables.cells import folded
from noisygate.formats.tables.roles import ChosenRole, chosen_roles, splits
from noisygate.formats.tables.sheets import Table, column_letters
from noisygate.model.words import counted

QUESTIONS = "questions"
ID = "id:"
"""Before a question's id, which could otherwise be the name of a role."""


@dataclass
class ChosenRoles:
    """A column with no question here keeps the one that it is found to have."""

    columns: dict[int, Column] = field(default_factory=dict)
    rows: dict[int, RowRole] = field(default_factory=dict)
    span: set[int] = field(default_factory=set)
    """If there are any, these columns have the questions, and no others do."""

    def having(self, *roles: Role) -> set[int]:
        return {at for at, column in self.columns.items() if column.role in roles}


def chosen_in(table: Table, names: QuestionNames, options: Options, is_log: bool) -> ChosenRoles:
    chosen = _as_exported(table, names) if exported.is_exported(table.header) else ChosenRoles()
    if options.names is not None:
        chosen.columns |= dict.fromkeys(_columns_named(table, options.names), Column(Role.NAME))
    for choice in chosen_roles(options.role, table, range(table.width)):
        word = choice.find([*Role, QUESTIONS])
        if choice.is_of_rows:
            chosen.rows |= dict.fromkeys(choice.places, RowRole(choice.among(list(RowRole))))
        elif word == QUESTIONS and not is_log:
            chosen.span |= set(choice.places)
        elif word or is_log:
            role = Role.QUESTION if word == QUESTIONS else Role(choice.among(list(Role)))
            for at in choice.places:
                question = chosen.columns.get(at, Column(role)).question
                chosen.columns[at] = Column(role, "" if role in ABOUT_ROWS else question)
        else:
            for at, question in _questions_of(choice, table, names):
                _give_question(chosen, at, question)
    return chosen


def _as_exported(table: Table, names: QuestionNames) -> ChosenRoles:
    """A row that was added by hand has no date, and is judged as in any other file."""
    about = {exported.NAME: Role.NAME, exported.CLASS: Role.CLASS, exported.DATE: Role.UNUSED}
    about |= {
        at: Role.UNUSED for at, cell in enumerate(table.header.cells) if cell.startswith(exported.NOT_COUNTED)
    }
    questions = exported.question_columns(table.header, names.model)
    return ChosenRoles(
        {at: Column(role) for at, role in about.items()}
        | {at: Column(Role.MARKS, question) for at, question in questions.items()},
        {row.number: RowRole.LEARNER for row in table.rows() if row.cell(exported.DATE)},
    )


def _give_question(chosen: ChosenRoles, at: int, question: str) -> None:
    """The column keeps what it was said to hold, and takes the question from any that holds the same."""
    role = chosen.columns[at].role if at in chosen.columns else Role.ANSWER
    role = Role.ANSWER if role in ABOUT_ROWS else role
    rivals = chosen.having(*(ANSWERS if role in ANSWERS else [role]))
    for other in rivals - {at}:
        if chosen.columns[other].question == question:
            del chosen.columns[other]
    chosen.columns[at] = Column(role, question)


def _questions_of(choice: ChosenRole, table: Table, names: QuestionNames) -> list[tuple[int, str]]:
    """One question, as in D=Q3, or a run of them, as in D:F=Q3:Q5."""
    ids = [item.id for item in names.model.items]
    text = choice.role.removeprefix(ID)
    questions = names.named(text)[:1]
    for ends in () if questions else splits(text, ":"):
        places = ([ids.index(each) for each in names.named(end) if each in ids] for end in ends)
        first, last = (each[0] if each else -1 for each in places)
        questions = questions or (ids[first : last + 1] if first >= 0 else [])
    if not questions:
        choice.among([*Role, QUESTIONS], ", or a question’s id")
    columns = choice.places
    if len(columns) != len(questions):
        groups = groups_in(table.header.cells, names)
        later = {at for group in groups for at in group.words if at != group.first}
        columns = [at for at in columns if at not in later]
    if len(columns) != len(questions):
        raise FormatError(
            f"{excerpt(choice.text)} gives {counted(len(questions), 'question')} to "
            f"{counted(len(columns), 'column')}: there must be as many of each"
        )
    return list(zip(columns, questions, strict=True))


def _columns_named(table: Table, wanted: str) -> list[int]:
    """By heading or by letter. Commas part several."""
    headings = [folded(cell) for cell in table.header.cells]
    letters = [folded(column_letters(at)) for at in range(len(headings))]
    columns = []
    for name in [wanted] if folded(wanted) in headings else wanted.split(","):
        among = headings if folded(name) in headings else letters
        if folded(name) not in among:
            known = excerpts(cell for cell in table.header.cells if cell)
            raise FormatError(
                f"there is no column {excerpt(name)} to name the learners: give a column's letter"
                + (f", or one of the headings {known}" if known else "")
            )
        columns.append(among.index(folded(name)))
    return columns
