"""A model from a Q-matrix: find the sheet, give each row and column a role, then read the cells."""

from collections.abc import Iterator, Sequence

from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.sheet import newly_missed
from noisygate.elicitation.working_out import worked_out
from noisygate.errors import FormatError, ModelError
from noisygate.formats.choices import check_choice
from noisygate.formats.imported import Imported, model_from, name_from_file
from noisygate.formats.messages import Problems, excerpt, listed
from noisygate.formats.q_matrix.cells import cell_meaning, read_setting
from noisygate.formats.q_matrix.columns import (
    find_legend,
    find_names,
    find_parts,
    sort_by_headings,
    sort_the_rest,
)
from noisygate.formats.q_matrix.entries import EntryReader, Fields, questions_and_graded
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.links import Links
from noisygate.formats.q_matrix.lists import find_lists
from noisygate.formats.q_matrix.orientation import (
    ROWS,
    MatrixClues,
    holds_list,
    holds_matrix,
    turned,
    what_rows_are,
)
from noisygate.formats.q_matrix.roles import (
    CLASSES,
    REPEATABLE,
    TOGETHER,
    column_role,
    declared_cells,
    names_skills,
)
from noisygate.formats.q_matrix.rows import drop_empty_rows, sort_rows
from noisygate.formats.tables.headings import find_table, headings_place
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.roles import IGNORE
from noisygate.formats.tables.sheets import Row, Sheet, Table
from noisygate.model import Gate, Model, defaults
from noisygate.model.words import GATE_MEANINGS, counted

_SAME = 1e-9
_MOST_MISSES = 8


def read_q_matrix(
    data: Source,
    name: str = "",
    *,
    gate: Gate | None = None,
    cells: str | None = None,
    zeros: str | None = None,
    rows: str | None = None,
    headings: str | None = None,
    role: str | Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Imported:
    """Read a table, or raise FormatError. The model is named after the file `name`.

    `gate` is for questions that give none. `headings` is the number of their row, or "none". `role` says
    what rows or columns are, as in "B=label". The other keywords answer a ChoiceNeededError.

    >>> model, notes = read_q_matrix("question,add,carry\\n17 + 5,x,x\\n2 + 3,x,")
    >>> [link.skill for link in model.question("17 + 5").links]
    ['add', 'carry']
    """
    layout = lay_out(find_sheet(data, name, sheet, encoding), rows, headings, role)
    return build(layout, name, gate, cells, zeros)


def find_sheet(data: Source, name: str, sheet: str | None = None, encoding: str | None = None) -> Sheet:
    """A matrix comes before a list, which beside a matrix is usually just a key to its questions."""
    found = read_sheet(data, name, holds_matrix, sheet=sheet, encoding=encoding)
    if found.is_delimited or holds_matrix(found):
        return found
    return read_sheet(data, name, holds_list, sheet=sheet, encoding=encoding)


def lay_out(
    sheet: Sheet, rows: str | None = None, headings: str | None = None, role: str | Sequence[str] = ()
) -> MatrixLayout:
    """Each step gives roles only to what has none yet, so the user's choices stand."""
    check_choice("rows", rows, ROWS)
    table = find_table(sheet, MatrixClues(sheet), headings)
    is_turned = (rows or what_rows_are(table, sheet.margin)) == "skills"
    choices = [role] if isinstance(role, str) else role
    upright = turned(table, sheet.margin) if is_turned else table.without_titles()
    layout = MatrixLayout.unsorted(upright, choices)
    layout.declared, chosen_rows = _declared(table), set(layout.row_roles)
    layout.headings_row = headings_place(table)
    find_legend(layout)
    find_names(layout)
    sort_rows(layout)
    find_parts(layout)
    sort_by_headings(layout)
    find_lists(layout)
    sort_the_rest(layout)
    drop_empty_rows(layout, chosen_rows)
    return layout


def _declared(table: Table) -> str | None:
    titles = [" ".join(row.cells) for row in table.above]
    texts = [*(cell for cell in table.header.cells if column_role(cell) or names_skills(cell)), *titles]
    return next(filter(None, map(declared_cells, texts)), None)


def build(
    layout: MatrixLayout,
    name: str,
    gate: Gate | None = None,
    cells: str | None = None,
    zeros: str | None = None,
) -> Imported:
    """The arguments are those of `read_q_matrix`."""
    check_choice("gate", gate, dict(GATE_MEANINGS.items()))
    _check_shape(layout)
    problems = Problems()
    links = Links(layout, problems)
    if not layout.declared and not (links.skills and links.questions):
        problem = (
            f"the table has no {'questions' if links.skills else 'skills'}: it needs a row for each "
            "question and a column for each skill, with 1 or x where the question needs the skill, "
            "or a column headed “skills” that names them"
        )
        raise FormatError("\n".join([problem, *layout.mentions.notes()]))
    meaning = cell_meaning(links.texts(), layout.declared, cells, zeros)
    reader = EntryReader(layout, links, meaning, gate, problems)
    skills = [reader.skill(*skill) for skill in links.skills]
    questions, graded = questions_and_graded(reader, links.questions)
    problems.raise_any()
    parts = {"skills": skills, "questions": questions, "graded": graded}
    as_given = model_from(_heading(layout, name) | parts)
    try:
        model = _with_judgements_met(as_given)
    except ModelError as error:
        raise FormatError(str(error)) from None
    notes = (*layout.table.notes, _summary(model, layout), *layout.mentions.notes(), *reader.mentions.notes())
    notes += () if model is as_given else tuple(_on_working_out(model))
    return Imported(model, (*notes, meaning.note, *_default_notes(model)))


def _with_judgements_met(model: Model) -> Model:
    """Shares, options and going together take effect. A table that meets them already keeps every digit."""
    has_shares = any(entry.share is not None for entry in (*model.nodes, *model.graded))
    if not has_shares and model.together is None and not any(each.options for each in model.questions):
        return model
    afresh = worked_out(upgraded(model), Model.blank())
    old, new = dict(model.settings()), dict(afresh.settings())
    is_met = old.keys() == new.keys() and all(abs(old[each].value - new[each].value) < _SAME for each in old)
    return model if is_met else afresh


def _on_working_out(model: Model) -> Iterator[str]:
    yield "The numbers that nobody set were worked out from what the table says."
    for row in newly_missed(Model.blank(), model)[:_MOST_MISSES]:
        yield f"{excerpt(row.entry.label)}: {row.why_not(model).reason}"


def _check_shape(layout: MatrixLayout) -> None:
    table, problems = layout.table, Problems()
    beyond = len(table.header.cells)
    # A list may run on past its heading, and a legend may stand clear of the table.
    may_overflow = beyond not in layout.used or layout.column_roles[beyond] == "skill names"
    for row in [] if may_overflow else layout.body:
        if layout.row_roles.get(row.number) != IGNORE and (complaint := table.overflow(row)):
            problems.add(table.row_name(row.number), complaint)
    problems.raise_any()
    places = {
        "column": [(layout.column_roles[column], table.headed(column)) for column in layout.used],
        "row": [(role, table.row_name(number)) for number, role in layout.row_roles.items()],
    }
    for kind, named in places.items():
        seen = set()
        for role, place in named:
            if role in seen and role not in REPEATABLE and (kind, role) != ("row", "question"):
                problems.add(place, f"the {role} is given a second time; keep one")
            seen.add(role)
    problems.raise_any()


def _heading(layout: MatrixLayout, file_name: str) -> Fields:
    """What is said of the whole model, each in a row of its own."""
    start = (layout.column("question") or 0) + 1

    def said(role: str) -> Iterator[tuple[str, Row]]:
        return ((" ".join(filter(None, row.cells[start:])), row) for row in layout.rows(role))

    heading: Fields = {"name": name_from_file(file_name)}
    heading |= {key: text for key in ("name", "description") for text, _ in said(f"model {key}")}
    heading["classes"] = [digest for text, _ in said(CLASSES) for digest in text.split()]
    for text, row in (each for each in said(TOGETHER) if each[0]):
        try:
            together = read_setting(text)
        except FormatError as error:
            raise FormatError(f"{layout.table.row_name(row.number)}: {error}") from None
        heading |= {"together": together.value, "together_origin": together.origin}
    return heading


def _summary(model: Model, layout: MatrixLayout) -> str:
    sizes = {"question": len(model.items), "skill": len(model.reported_skills), "link": model.link_count}
    found = f"Found {listed([counted(count, noun) for noun, count in sizes.items()])}."
    if not layout.has_headings and layout.columns("skill"):
        found += " The skills have no names, so they are called S1, S2 and so on."
    if (column := layout.column("question")) is None:
        return f"{found} The questions have no names, so they are called Q1, Q2 and so on."
    return f"{found} The questions' names are in {layout.table.headed(column)}."


def _default_notes(model: Model) -> list[str]:
    gate = f"the gate {defaults.GATE.upper()} ({GATE_MEANINGS[defaults.GATE]})"
    unset = [
        (gate, sum(question.gate_is_default for question in model.questions), "question"),
        ("the guess or slip", sum(question.leak_is_default for question in model.questions), "question"),
        ("the prior", sum(skill.prior_is_default for skill in model.skills), "skill"),
    ]
    parts = [f"{what} of {counted(count, noun)}" for what, count, noun in unset if count]
    return [f"Defaults until you set them: {listed(parts)}."] if parts else []
