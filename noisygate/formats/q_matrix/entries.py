"""The skills and questions of a laid-out Q-matrix, as a model file would hold them."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import Mentions, Problems, excerpt
from noisygate.formats.q_matrix.cells import DEFAULT_MARK, CellMeaning, is_blank, is_tick, read_setting
from noisygate.formats.q_matrix.layout import MatrixLayout, check_count
from noisygate.formats.q_matrix.links import LinkedRow, Links, check_links
from noisygate.formats.q_matrix.roles import (
    IN_RESULTS,
    MARK_ORDER,
    OPTIONS,
    SHARE,
    SKILL_SHARE,
    prefixed,
    unescaped,
)
from noisygate.formats.tables.cells import MISSING, folded, number
from noisygate.formats.tables.sheets import Row
from noisygate.model import Gate, Setting, defaults
from noisygate.model.words import FLOOR_NAMES, LEAK_NAMES

_GATE_WORDS: dict[Gate, set[str]] = {"and": {"and", "all", "conjunctive"}, "or": {"or", "any", "disjunctive"}}

Fields = dict[str, Any]
_WHOLE_NUMBER = re.compile(r"[^\d-]*(\d{1,4})(?:[.,]0*)?\D*")
_EACH_MARK = "Each mark starts with all its question’s links and numbers"


class EntryReader:
    """Faults go to `problems`, each with its place, so that one pass finds them all."""

    def __init__(
        self, layout: MatrixLayout, links: Links, meaning: CellMeaning, gate: Gate | None, problems: Problems
    ) -> None:
        self.layout, self.problems, self.mentions = layout, problems, Mentions()
        self._table, self._gate, self._link = layout.table, gate, cache(meaning.link)
        self._columns = {role: column for column, role in layout.column_roles.items()}
        self._rows = {layout.role_of(row): row for row in layout.body}
        self._places: dict[str, str] = {}
        self._skill_ids = self._ids_of_skills(links)
        self._built_on: dict[str, LinkedRow] = {}
        for child in links.built_on:
            if child.name not in self._skill_ids or self._built_on.setdefault(child.name, child) is not child:
                complaint = f"{excerpt(child.name)} must be a skill, and have only one row of links"
                problems.add(self._table.row_name(child.row.number), complaint)

    def skill(self, name: str, column: int | None) -> Fields:
        place = "a skill" if column is None else self._table.column_name(column)
        fields: Fields = {
            "id": self._claim(self._skill_ids[name], place),
            "label": self.layout.labels.get(name, ""),
            **Setting.default(defaults.PRIOR).as_written("prior"),
        }
        if column is not None:
            fields |= self._from_special_rows(column)
        if child := self._built_on.get(name):
            gate, _ = self._given_gate(child.row) or (defaults.GATE, True)
            fields |= {"gate": gate, "links": self._links(child)}
        return fields

    def question(self, child: LinkedRow) -> Fields:
        row = child.row
        gate, gate_is_default = self._gate_of(row)
        if not (links := self._links(child)):
            self.mentions.add("Questions with no links", excerpt(child.name))
        floor = self._setting(row, FLOOR_NAMES[gate])
        return {
            "id": self.new_id(child.name, row),
            "label": self.label(row),
            "gate": gate,
            "gate_is_default": gate_is_default,
            **self._leak_of(row, gate).as_written("leak"),
            **(floor.as_written("floor") if floor else {}),
            **self.share(row),
            **self._options(row),
            "links": links,
        }

    def share(self, row: Row) -> Fields:
        return _share_fields(self._setting(row, SHARE))

    def _options(self, row: Row) -> Fields:
        cell = self.cell(row, OPTIONS)
        if not self._is_given(row, OPTIONS) or number(cell) == 0 or folded(cell) == "open":
            return {}
        if number(cell) in range(2, limits.OPTIONS + 1):
            return {"options": int(number(cell) or 0)}
        rule = f"must be a whole number from 2 to {limits.OPTIONS}, or nothing"
        self.complain(row, OPTIONS, f"{excerpt(cell)} {rule}")
        return {}

    def cell(self, row: Row, role: str) -> str:
        return row.cell(self._columns[role]) if role in self._columns else ""

    def complain(self, row: Row, role: str, complaint: str) -> None:
        self.problems.add(self._table.place(row, self._columns[role]), complaint)

    def label(self, row: Row) -> str:
        return self._text(row, self._columns["label"]) if "label" in self._columns else ""

    def new_id(self, node_id: str, row: Row) -> str:
        return self._claim(node_id, self._table.row_name(row.number))

    def _claim(self, node_id: str, place: str) -> str:
        if not node_id:
            self.problems.add(place, "the question has no name; give it one")
        elif len(node_id) > limits.ID_LENGTH:
            self.problems.add(
                place,
                f"the name has {len(node_id):,} characters, and the limit is {limits.ID_LENGTH}; "
                "give a short name here, and the wording under “label”",
            )
        elif node_id in self._places:
            other = self._places[node_id]
            self.problems.add(place, f"{excerpt(node_id)} is also the name of {other}; rename one")
        self._places.setdefault(node_id, place)
        return node_id

    def _ids_of_skills(self, links: Links) -> dict[str, str]:
        """Skills and questions that are both numbered from 1 would have the same ids."""
        names = [name for name, _ in links.skills]
        if not any(name.isdecimal() for name in {each.name for each in links.questions}.intersection(names)):
            return {name: name for name in names}
        ids = {name: f"skill {name}" if name.isdecimal() else name for name in names}
        for name in filter(str.isdecimal, names):
            self.mentions.add("Questions have the same numbers, so the skills are called", excerpt(ids[name]))
        return ids

    def _from_special_rows(self, column: int) -> Fields:
        fields: Fields = {}
        if (row := self._rows.get("skill label")) and (label := self._text(row, column)):
            fields["label"] = label
        if (row := self._rows.get("prior")) and (prior := self._read(row, column, _optional_setting)):
            fields |= prior.as_written("prior")
        if row := self._rows.get(SKILL_SHARE):
            fields |= _share_fields(self._read(row, column, _optional_setting))
        if (row := self._rows.get(IN_RESULTS)) and (cell := row.cell(column)):
            fields["auxiliary"] = is_blank(cell) or cell == "0"
            if not (fields["auxiliary"] or is_tick(cell) or cell == "1"):
                self.problems.add(self._table.place(row, column), f"{excerpt(cell)} must be “yes” or “no”")
        return fields

    def _links(self, child: LinkedRow) -> list[Fields]:
        return [
            {"skill": self._skill_ids[skill], **setting.as_written("lambda")}
            for skill, link in child.links.items()
            if (setting := self._read(link.row, link.column, self._link, link.text))
        ]

    def _text(self, row: Row, column: int) -> str:
        text = row.cell(column)
        if len(text) > limits.LABEL_LENGTH:
            complaint = f"the label has {len(text):,} characters, and the limit is {limits.LABEL_LENGTH:,}"
            self.problems.add(self._table.place(row, column), complaint)
        return text

    def _read(
        self, row: Row, column: int, read: Callable[[str], Setting | None], text: str = ""
    ) -> Setting | None:
        try:
            return read(text or row.cell(column))
        except FormatError as error:
            self.problems.add(self._table.place(row, column), str(error))
            return None

    def _is_given(self, row: Row, role: str) -> bool:
        return folded(self.cell(row, role)) not in MISSING

    def _setting(self, row: Row, role: str) -> Setting | None:
        return self._read(row, self._columns[role], read_setting) if self._is_given(row, role) else None

    def _given_gate(self, row: Row) -> tuple[Gate, bool] | None:
        if not self._is_given(row, "gate"):
            return None
        cell = self.cell(row, "gate")
        word = re.sub(r"^noisy[ _-]?", "", folded(cell).removesuffix(DEFAULT_MARK).strip())
        for gate, words in _GATE_WORDS.items():
            if word in words:
                return gate, folded(cell).endswith(DEFAULT_MARK)
        self.complain(row, "gate", f"{excerpt(cell)} is not a gate; write “and” or “or”")
        return None

    def _gate_of(self, row: Row) -> tuple[Gate, bool]:
        if given := self._given_gate(row):
            return given
        if self._gate:
            return self._gate, False
        implied = [gate for gate, leak_name in LEAK_NAMES.items() if self._is_given(row, leak_name)]
        if len(implied) == 1:
            heading = f"Taken as {implied[0].upper()} because they have a {LEAK_NAMES[implied[0]]}"
            self.mentions.add(heading, self._table.row_name(row.number))
            return implied[0], False
        return defaults.GATE, True

    def _leak_of(self, row: Row, gate: Gate) -> Setting:
        name = LEAK_NAMES[gate]
        if self._is_given(row, name) and self._is_given(row, "leak"):
            heading = f"The leak was not used, since under {gate.upper()} it is the {name}, which is given"
            self.mentions.add(heading, self._table.row_name(row.number))
        return self._setting(row, name) or self._setting(row, "leak") or Setting.default(defaults.LEAK)


def _share_fields(share: Setting | None) -> Fields:
    """A share is never a default: it is there or not."""
    fields = share.as_written("share") if share else {}
    return {key: field for key, field in fields.items() if key != "share_is_default"}


def _optional_setting(cell: str) -> Setting | None:
    return None if folded(cell) in MISSING else read_setting(cell)


def questions_and_graded(reader: EntryReader, children: list[LinkedRow]) -> tuple[list[Fields], list[Fields]]:
    """Several marks come as a row for each mark, or as a column that says how many."""
    questions: list[Fields] = []
    graded = _graded_rows(reader)
    order: dict[str, int] = {}
    links = 0
    for child in children:
        question, row = reader.question(child), child.row
        steps = [question]
        if whole := unescaped(reader.cell(row, "mark of")):
            if whole not in graded:
                graded[whole] = {"id": reader.new_id(whole, row), "steps": []}
            graded[whole]["steps"].append(question["id"])
            order[question["id"]] = _count(reader, row, "mark number") or len(graded[whole]["steps"])
        elif (marks := _count(reader, row, "marks")) > 1:
            share = {key: question.pop(key) for key in reader.share(row)}
            ids = [reader.new_id(f"{question['id']}, mark {at}", row) for at in range(1, marks + 1)]
            steps = [question | {"id": step, "label": ""} for step in ids]
            whole_fields = {"id": question["id"], "label": question["label"], "steps": ids}
            graded[question["id"]] = whole_fields | share | _order(reader, row)
            reader.mentions.add(_EACH_MARK, excerpt(child.name))
        questions += steps
        links += len(steps) * len(question["links"])
        check_links(links)
        check_count(len(questions), limits.QUESTIONS, "questions")
    for each in graded.values():
        each["steps"].sort(key=lambda step: order.get(step, 0))
    return questions, [each for each in graded.values() if each["steps"]]


def _graded_rows(reader: EntryReader) -> dict[str, Fields]:
    named = [(prefixed(reader.cell(row, "question"))[1], row) for row in reader.layout.rows("graded")]
    return {
        name: {"id": reader.new_id(name, row), "label": reader.label(row), "steps": []}
        | reader.share(row)
        | _order(reader, row)
        for name, row in named
    }


def _order(reader: EntryReader, row: Row) -> Fields:
    order = folded(cell := reader.cell(row, MARK_ORDER))
    if order not in ("", "fixed", "any"):
        reader.complain(row, MARK_ORDER, f"{excerpt(cell)} must be “fixed” or “any”")
    return {"order": order} if order == "any" else {}


def _count(reader: EntryReader, row: Row, role: str) -> int:
    """0 for an empty cell."""
    cell = reader.cell(row, role)
    if (match := _WHOLE_NUMBER.fullmatch(cell)) and 1 <= int(match[1]) <= limits.STEPS:
        return int(match[1])
    if cell:
        reader.complain(row, role, f"{excerpt(cell)} must be a whole number from 1 to {limits.STEPS}")
    return 0
