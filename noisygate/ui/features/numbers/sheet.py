"""The quick sheet: a share for each skill and question, how skills go together, and whether it is enough."""

from functools import partial
from typing import Any

from noisygate import limits
from noisygate.analysis.robustness import SPREAD, TooLargeError, still_open
from noisygate.elicitation import sheet
from noisygate.elicitation import skill_correlation as together
from noisygate.elicitation.interview import steps
from noisygate.elicitation.match_share import shifted
from noisygate.elicitation.meaning import out_of_100
from noisygate.inference import Shares
from noisygate.model import Graded, Item, Model, Share, Skill, steps_of
from noisygate.model.judgements import guess_of, is_given, options_of, setting_or_zero
from noisygate.model.marks import are_alike, plain_label
from noisygate.model.words import amount, counted, full_label, origin_in_words, quoted
from noisygate.ui.core.jobs import report
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import mount, panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace

_ROWS_ON_A_PAGE = 120
_STOPS = 100
_MOST_BLAMED = 5
_MIXED: dict[str, Any] = {"options": None, "guess": "mixed"}


def show_heading(workspace: Workspace) -> None:
    all_steps = workspace.cached("steps", lambda: steps(workspace.model))
    first = next((step for step in all_steps if step.is_waiting), all_steps[0])
    expected = workspace.cached("expectation", lambda: sheet.expectation(workspace.model))
    panel("sheet_heading", completion=workspace.completion, first=first, expected=expected)


@holding("skill_sheet", is_quiet=True)
def show_skills(workspace: Workspace) -> None:
    _show_list(workspace, "skill_sheet", True, "Of 100 learners, how many have it?", sheet.SKILL_WORDS)


@holding("question_sheet")
def show_questions(workspace: Workspace) -> None:
    heading = "Of 100 learners, how many get it right?"
    if workspace.model.graded:
        heading += " With marks, what is the average?"
    _show_list(workspace, "question_sheet", False, heading, sheet.QUESTION_WORDS)


@holding("together")
def show_together(workspace: Workspace) -> None:
    if len(workspace.model.reported_skills) > 1 or together.strength(workspace.model):
        mount("together", "together", workspace.job("Working out how the skills go together", _together))


@holding("enough")
def show_enough(workspace: Workspace) -> None:
    """It takes a second or two, so it waits to be asked, and then keeps up with the model."""
    model, found, problem = workspace.model, None, ""
    if workspace.view.shows_enough:
        try:
            found = workspace.job("Simulating what is still open", partial(still_open, progress=report))
        except TooLargeError as error:
            problem = str(error)
    blamed = found.blamed[:_MOST_BLAMED] if found else []
    panel(
        "enough",
        found=found,
        problem=problem,
        blamed=[(node, full_label(model, model.node(node)), share) for node, share in blamed],
        spread=[round(100 * shifted(0.5, side * SPREAD)) for side in (-1, 1)],
    )


def _show_list(workspace: Workspace, key: str, of_skills: bool, heading: str, words: dict[str, int]) -> None:
    found = workspace.job("Working out the shares", _rows, workspace.shares())
    own = [row for row in found if row["isSkill"] == of_skills]
    page = listing(workspace.view, key, own, lambda row: row["label"], size=_ROWS_ON_A_PAGE)
    props = {
        "model": workspace.saved.id,
        "heading": heading,
        "rows": page.items,
        "words": words,
        "limits": {"options": limits.OPTIONS, "marks": limits.STEPS},
        "startAt": next((entry.id for entry in workspace.completion.waiting), None),
    }
    mount("sheet", key, props)
    if len(own) > _ROWS_ON_A_PAGE:
        panel("sheet_pages", f"{key}_pages", rows=page)


def _rows(model: Model, implied: Shares) -> list[dict[str, Any]]:
    alike = {step for whole in model.graded if are_alike(model, whole) for step in whole.steps}
    shown = (row for row in sheet.rows(model, implied) if row.entry.id not in alike)
    return [_row(model, row) for row in shown]


def _row(model: Model, row: sheet.ShareRow) -> dict[str, Any]:
    entry, given = row.entry, row.given
    miss = row.why_not(model) if row.is_missed else None
    spec: dict[str, Any] = {
        "id": entry.id,
        "label": full_label(model, entry),
        "details": entry.id if isinstance(entry, Skill) else steps_of(entry)[0],
        "isSkill": isinstance(entry, Skill),
        "share": row.share,
        "given": given and given.value,
        "source": given.source if given else "worked out" if is_given(model, entry) else "default",
        "origin": origin_in_words(given, Share(entry.id)) if given else "It follows from the other numbers.",
        "objection": miss.reason if miss else "",
        "isHeldBack": bool(miss and miss.is_held_back),
    }
    return spec if isinstance(entry, Skill) else spec | _kind_and_marks(model, entry)


def _kind_and_marks(model: Model, item: Item) -> dict[str, Any]:
    marks = [model.question(step) for step in steps_of(item)]
    first, options = marks[0], {options_of(mark) for mark in marks}
    guess = amount(setting_or_zero(first, guess_of(first)).value, guess_of(first), digits=2)
    kind = {"options": options.pop(), "guess": f"guess {guess}"} if len(options) == 1 else _MIXED
    if isinstance(item, Graded):
        return kind | {"marks": len(marks), "order": item.order, "isApart": not are_alike(model, item)}
    if whole := model.graded_with(item.id):
        return kind | {
            "mark": plain_label(whole.steps.index(item.id)) if item.label == item.id else item.label
        }
    return kind | {"marks": 1}


def _together(model: Model) -> dict[str, Any]:
    example, apart = together.illustration(model), together.left_out(model)
    named = quoted(apart[0].label) if len(apart) == 1 else counted(len(apart), "skill")
    strengths = [stop / _STOPS for stop in range(_STOPS + 1)]
    opening, closing = (
        "Take two skills that half of all learners have. Of 100 who have one,",
        "also have the other.",
    )
    if example.skills:
        first, second = (quoted(skill.label) for skill in example.skills)
        opening = f"Of 100 who have {first},"
        closing = f"also have {second}, against {out_of_100(example.shares[1])} of all."
    return {
        "strength": together.strength(model),
        "typical": together.TYPICAL,
        "opening": opening,
        "closing": closing,
        "now": example.now,
        "stops": [{"words": together.in_words(each), "share": example.also_have(each)} for each in strengths],
        "leftOut": f"Not going with the others yet: {named}." if apart else "",
    }
