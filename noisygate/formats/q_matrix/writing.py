"""The model as a spreadsheet that reads back without a question."""

from collections.abc import Mapping

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.q_matrix.cells import DEFAULT_MARK, setting_cell
from noisygate.formats.q_matrix.roles import (
    CLASSES,
    GRADED_PREFIX,
    IN_RESULTS,
    LAMBDA_CORNER,
    MARK_HEADINGS,
    MARK_ORDER,
    OPTIONS,
    SHARE,
    SKILL_PREFIX,
    SKILL_SHARE,
    TOGETHER,
    escaped,
)
from noisygate.formats.tables.writing import Cells, check_fits_workbook, delimited_file, workbook_file
from noisygate.model import Graded, Model, Node, Question, Setting, Skill
from noisygate.model.words import FLOOR_NAMES, LEAK_NAMES

Cell = str | float | None

_SPECIAL_ROWS = 9
_GUIDE = (
    "How to read the model",
    "Each row is a question, and each column after “leak” is a skill.",
    "A number is the link's lambda: 0 if the skill is decisive, near 1 if it hardly matters.",
    "An empty cell means that the skill has no bearing on the question.",
    "Gate “and”: every skill is needed. The leak is the chance of a slip despite having them all.",
    "Gate “or”: any one skill will do. The leak is the chance of guessing right with none of them.",
    "The prior is the chance that a learner has the skill, before any answer.",
    f"{DEFAULT_MARK} marks a value that nobody has set yet. Type over it.",
    "A number can carry a range and a note, like this: 0.2 [0.1 to 0.3] # from the pilot",
)
_VERSION_2_GUIDE = (
    _GUIDE[0],
    "Each row is a question, and each column with a prior is a skill.",
    *_GUIDE[2:4],
    "Gate “and”: every skill is needed. Gate “or”: any one skill will do.",
    "The guess is the chance of a right answer without the skills, and the slip of a wrong one with them.",
    _GUIDE[6],
    f"A row such as “{SKILL_PREFIX}: carry” links that skill to those that it builds on. Its prior is then "
    "for a learner who has them all (gate “and”), or none of them (gate “or”).",
    f"“{IN_RESULTS}” is “no” for a general ability or an “either of”, which act only through their links.",
    f"A question with several marks has a row for each. “{MARK_HEADINGS[0]}” names the question, and a row "
    f"such as “{GRADED_PREFIX}: 2” gives its wording. A mark is earned only after the one before it.",
    *_GUIDE[7:],
)


_VERSION_3_GUIDE = (
    *(line.replace(" A mark is earned only after the one before it.", "") for line in _VERSION_2_GUIDE),
    f"“{MARK_ORDER}” is “fixed” if a mark is earned only after the one before it, and else “any”.",
    f"“{SHARE}” is how many of all learners get a question right, and “{SKILL_SHARE}” how many have a skill.",
    f"“{OPTIONS}” is for multiple choice. “{TOGETHER}” runs from 0 (not at all) to 1.",
    "(worked out) marks a number that follows from those, and is worked out again if you change them.",
    "(pooled) marks the mean of several experts, and (fitted) a number that rests on classes' answers.",
    "To set a number yourself, type over its whole cell.",
)


def write_csv(model: Model) -> bytes:
    return delimited_file(_rows(model))


def write_tsv(model: Model) -> bytes:
    return delimited_file(_rows(model), "\t")


def write_xlsx(model: Model) -> bytes:
    check_fits_workbook(*_size(model))
    guide = (_GUIDE, _VERSION_2_GUIDE, _VERSION_3_GUIDE)[model.version - 1]
    return workbook_file({"Model": _rows(model), "Guide": [[line] for line in guide]})


def _headings(model: Model) -> list[str]:
    leaks = ["leak"] if model.version == 1 else ["guess", "slip"]
    marks = [*MARK_HEADINGS, *[MARK_ORDER] * (model.version == 3)] if model.graded else []
    return [LAMBDA_CORNER, "label", *[SHARE, OPTIONS] * (model.version == 3), "gate", *leaks, *marks]


def _with_own_row(model: Model) -> list[Skill]:
    return [skill for skill in model.skills if skill.links or skill.gate == "or"]


def _size(model: Model) -> tuple[int, int]:
    height = len(model.questions) + len(model.graded) + len(_with_own_row(model)) + _SPECIAL_ROWS
    return height, len(model.skills) + len(_headings(model))


def _rows(model: Model) -> list[Cells]:
    height, width = _size(model)
    if height * width > limits.TABLE_CELLS:
        raise FormatError(
            f"as a table the model has {height * width:,} cells, and the limit is {limits.TABLE_CELLS:,}: "
            "export it as JSON"
        )
    headings, skills = _headings(model), model.skills

    rows: list[Cells] = [[*headings, *(escaped(skill.id) for skill in skills)]]

    def add(name: str, by_skill: Mapping[str, Cell], by_heading: Mapping[str, Cell]) -> None:
        rows.append([name, *map(by_heading.get, headings[1:]), *(by_skill.get(each.id) for each in skills)])

    if any(map(_label, skills)):
        add("skill label", {skill.id: _label(skill) for skill in skills}, {})
    add("prior", {skill.id: setting_cell(skill.setting("prior")) for skill in skills}, {})
    if model.version == 3:
        add(SKILL_SHARE, {skill.id: _share(skill) for skill in skills}, {})
    if any(skill.auxiliary for skill in skills):
        add(IN_RESULTS, {skill.id: "no" if skill.auxiliary else "yes" for skill in skills}, {})
    for skill in _with_own_row(model):
        add(f"{SKILL_PREFIX}: {skill.id}", _links(skill), {"gate": skill.gate})
    for question in model.questions:
        add(escaped(question.id), _links(question), _question_cells(model, question))
    for graded in model.graded:
        cells = {"label": _label(graded), SHARE: _share(graded), MARK_ORDER: graded.order}
        add(f"{GRADED_PREFIX}: {graded.id}", {}, cells)
    if model.version == 3:
        together = None if model.together is None else Setting(model.together, origin=model.together_origin)
        add(TOGETHER, {}, {"label": setting_cell(together) if together else None})
    if model.classes:
        add(CLASSES, {}, {"label": " ".join(model.classes)})
    add("model name", {}, {"label": model.name})
    if model.description:
        add("model description", {}, {"label": model.description})
    return rows


def _label(entry: Node | Graded) -> str | None:
    return None if entry.label == entry.id else entry.label


def _share(entry: Node | Graded) -> Cell:
    return None if entry.share is None else setting_cell(entry.setting("share"))


def _links(node: Node) -> dict[str, Cell]:
    return {link.skill: setting_cell(link.setting("lambda")) for link in node.links}


def _question_cells(model: Model, question: Question) -> dict[str, Cell]:
    cells: dict[str, Cell] = {
        "label": _label(question),
        SHARE: _share(question),
        OPTIONS: question.options,
        "gate": f"{question.gate} {DEFAULT_MARK}" if question.gate_is_default else question.gate,
        **dict.fromkeys(("leak", LEAK_NAMES[question.gate]), setting_cell(question.setting("leak"))),
    }
    if question.floor is not None:
        cells[FLOOR_NAMES[question.gate]] = setting_cell(question.setting("floor"))
    if whole := model.graded_with(question.id):
        cells |= zip(MARK_HEADINGS, (escaped(whole.id), whole.steps.index(question.id) + 1), strict=True)
    return cells
