"""A model from a table whose rows and columns have their roles."""

from noisygate.errors import FormatError, ModelError
from noisygate.formats.choices import check_choice
from noisygate.formats.imported import Imported, name_from_file
from noisygate.formats.messages import Problems, listed
from noisygate.formats.q_matrix.entries import EntryReader
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.links import Links
from noisygate.formats.q_matrix.marks import questions_and_graded
from noisygate.formats.q_matrix.meaning import find_meaning
from noisygate.formats.q_matrix.roles import REPEATABLE
from noisygate.formats.tables.roles import IGNORE
from noisygate.model import Gate, Model, defaults
from noisygate.model.words import GATE_MEANINGS, counted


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
    meaning = find_meaning(links.texts(), layout.declared, cells, zeros)
    reader = EntryReader(layout, links, meaning, gate, problems)
    skills = [reader.skill(*skill) for skill in links.skills]
    questions, graded = questions_and_graded(reader, links.questions)
    problems.raise_any()
    parts = {"skills": skills, "questions": questions, "graded": graded}
    try:
        model = Model.from_dict(Model.blank().to_dict() | _heading(layout, name) | parts)
    except ModelError as error:
        raise FormatError(str(error)) from None
    notes = (*layout.table.notes, _summary(model, layout), *layout.mentions.notes(), *reader.mentions.notes())
    return Imported(model, (*notes, meaning.note, *_default_notes(model)))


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


def _heading(layout: MatrixLayout, file_name: str) -> dict[str, str]:
    heading = {"name": name_from_file(file_name)}
    start = (layout.column("question") or 0) + 1
    for key in ("name", "description"):
        for row in layout.rows(f"model {key}"):
            heading[key] = " ".join(filter(None, row.cells[start:]))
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
    unset = {
        f"the gate {defaults.GATE.upper()} ({GATE_MEANINGS[defaults.GATE]})": (
            sum(question.gate_is_default for question in model.questions),
            "question",
        ),
        "the guess or slip": (sum(question.leak_is_default for question in model.questions), "question"),
        "the prior": (sum(skill.prior_is_default for skill in model.skills), "skill"),
    }
    parts = [f"{what} of {counted(count, noun)}" for what, (count, noun) in unset.items() if count]
    return [f"Defaults until you set them: {listed(parts)}."] if parts else []
