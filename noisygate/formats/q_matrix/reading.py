"""A model from a Q-matrix: find the sheet, give each row and column a role, then read the cells."""

from collections.abc import Sequence

from noisygate.formats.choices import check_choice
from noisygate.formats.imported import Imported
from noisygate.formats.q_matrix import columns
from noisygate.formats.q_matrix.building import build
from noisygate.formats.q_matrix.header import MatrixClues, holds_list, holds_matrix
from noisygate.formats.q_matrix.headings import column_role, declared_cells, names_skills
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.lists import find_lists
from noisygate.formats.q_matrix.name_columns import find_names, find_parts
from noisygate.formats.q_matrix.orientation import ROWS, turned, what_rows_are
from noisygate.formats.q_matrix.rows import drop_empty_rows, sort_rows
from noisygate.formats.tables.headings import find_table, headings_place
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.sheets import Sheet, Table
from noisygate.model import Gate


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
    layout = MatrixLayout.unsorted(
        turned(table, sheet.margin) if is_turned else table.without_titles(), choices
    )
    layout.declared, chosen_rows = _declared(table), set(layout.row_roles)
    layout.headings_row = headings_place(table)
    columns.find_legend(layout)
    find_names(layout)
    sort_rows(layout)
    find_parts(layout)
    columns.sort_by_headings(layout)
    find_lists(layout)
    columns.sort_the_rest(layout)
    drop_empty_rows(layout, chosen_rows)
    return layout


def _declared(table: Table) -> str | None:
    titles = [" ".join(row.cells) for row in table.above]
    texts = [*(cell for cell in table.header.cells if column_role(cell) or names_skills(cell)), *titles]
    return next(filter(None, map(declared_cells, texts)), None)
