"""Questions that are worth several marks: a row for each mark, or a column that says how many."""

import re

from noisygate import limits
from noisygate.formats.messages import excerpt
from noisygate.formats.q_matrix.entries import EntryReader, Fields
from noisygate.formats.q_matrix.headings import MARK_ORDER, prefixed, unescaped
from noisygate.formats.q_matrix.layout import check_count
from noisygate.formats.q_matrix.links import Child, check_links
from noisygate.formats.tables.cells import folded
from noisygate.formats.tables.sheets import Row

_WHOLE_NUMBER = re.compile(r"[^\d-]*(\d{1,4})(?:[.,]0*)?\D*")


def questions_and_graded(reader: EntryReader, children: list[Child]) -> tuple[list[Fields], list[Fields]]:
    questions: list[Fields] = []
    graded = _declared(reader)
    order: dict[str, int] = {}
    links = 0
    for child in children:
        question, row = reader.question(child), child.row
        steps = [question]
        if whole := unescaped(reader.cell(row, "mark of")):
            if whole not in graded:
                graded[whole] = {"id": reader.new_id(whole, _place(reader, row)), "steps": []}
            graded[whole]["steps"].append(question["id"])
            order[question["id"]] = _count(reader, row, "mark number") or len(graded[whole]["steps"])
        elif (marks := _count(reader, row, "marks")) > 1:
            share = {key: question.pop(key) for key in reader.share(row)}
            steps = [_step(reader, question, row, number) for number in range(1, marks + 1)]
            ids = [step["id"] for step in steps]
            whole_fields = {"id": question["id"], "label": question["label"], "steps": ids}
            graded[question["id"]] = whole_fields | share | _order(reader, row)
            reader.mentions.add(
                "Each mark starts with all its question’s links and numbers", excerpt(child.name)
            )
        questions += steps
        links += len(steps) * len(question["links"])
        check_links(links)
        check_count(len(questions), limits.QUESTIONS, "questions")
    for each in graded.values():
        each["steps"].sort(key=lambda step: order.get(step, 0))
    return questions, [each for each in graded.values() if each["steps"]]


def _declared(reader: EntryReader) -> dict[str, Fields]:
    named = [(prefixed(reader.cell(row, "question"))[1], row) for row in reader.layout.rows("graded")]
    return {
        name: {"id": reader.new_id(name, _place(reader, row)), "label": reader.label(row), "steps": []}
        | reader.share(row)
        | _order(reader, row)
        for name, row in named
    }


def _order(reader: EntryReader, row: Row) -> Fields:
    order = folded(cell := reader.cell(row, MARK_ORDER))
    if order not in ("", "fixed", "any"):
        reader.complain(row, MARK_ORDER, f"{excerpt(cell)} must be “fixed” or “any”")
    return {"order": order} if order == "any" else {}


def _step(reader: EntryReader, question: Fields, row: Row, number: int) -> Fields:
    step_id = reader.new_id(f"{question['id']}, mark {number}", _place(reader, row))
    return question | {"id": step_id, "label": ""}


def _count(reader: EntryReader, row: Row, role: str) -> int:
    """0 for an empty cell."""
    cell = reader.cell(row, role)
    if (match := _WHOLE_NUMBER.fullmatch(cell)) and 1 <= int(match[1]) <= limits.STEPS:
        return int(match[1])
    if cell:
        reader.complain(row, role, f"{excerpt(cell)} must be a whole number from 1 to {limits.STEPS}")
    return 0


def _place(reader: EntryReader, row: Row) -> str:
    return reader.layout.table.row_name(row.number)
