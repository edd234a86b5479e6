"""The questions that a class's file has, for a model that has none yet."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from noisygate import limits
from noisygate.formats.answers.column_groups import groups_with_roles
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.logs import questions_in_log
from noisygate.formats.answers.matching import question_groups
from noisygate.formats.answers.roles import Role
from noisygate.formats.tables.numbering import numbered

_LONGEST_ID = 20


class NewQuestion(NamedTuple):
    id: str
    label: str
    columns: tuple[int, ...]


def new_questions(layout: AnswersLayout) -> list[NewQuestion]:
    """With ids and labels by which the file's own headings will find them."""
    taken = {skill.id for skill in layout.names.model.skills}
    found = list[NewQuestion]()
    spare = (f"q{number}" for number in count(1))
    for name, text, columns in _in_log(layout) if layout.is_log else _in_columns(layout):
        parts = numbered(name)
        wanted = name if len(name) <= _LONGEST_ID and " " not in name else ""
        if parts.number and not wanted and parts.is_question:
            digits = "".join(f".{part}" if part.isdecimal() else part for part in parts.number)
            wanted = "Q" + digits.lstrip(".")
        while not wanted or wanted in taken:
            wanted = next(spare)
        taken.add(wanted)
        label = text or parts.text or name or f"Question {len(found) + 1}"
        found.append(NewQuestion(wanted, label[: limits.LABEL_LENGTH], columns))
    return found


def _in_columns(layout: AnswersLayout) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    cells = layout.cells()
    for group in question_groups(layout, groups_with_roles(layout.table, cells, layout.names)):
        wording = [cells[at][0] for at, role in group.roles.items() if role == Role.QUESTION and cells[at]]
        yield group.stem, "".join(wording[:1]), tuple(sorted(group.words))


def _in_log(layout: AnswersLayout) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """The first cell names the question, and the longest is its wording, unless all rows share that."""
    found, is_shuffled = questions_in_log(layout)
    if is_shuffled:
        yield from ((name, "", ()) for name in dict.fromkeys(each.names[0] for each in found.values()))
        return
    varied = [at for at, cells in enumerate(zip(*found, strict=True)) if len(set(cells)) > 1] or [0]
    for cells in found:
        own, number = [cells[at] for at in varied], found[cells].number
        text = max(own[1:], key=len, default="")
        if number and (" " in own[0] or len(number) > 1):
            yield "Q" + ".".join(number), text if " " in text else "", ()
        else:
            yield (own[0], text, ()) if " " in text else (" ".join(own), "", ())
