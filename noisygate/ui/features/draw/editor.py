"""The canvas and the matrix, which run in the browser."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from noisygate import limits
from noisygate.inference import Shares
from noisygate.layout import positions, sizes
from noisygate.model import Model, defaults
from noisygate.model.entries import is_junction
from noisygate.model.judgements import options_of
from noisygate.model.marks import folded, of_all_marks
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.mounting import mount
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace

_CONSTANTS: dict[str, Any] = {
    "defaults": {
        "prior": defaults.PRIOR,
        "gate": defaults.GATE,
        "leak": defaults.LEAK,
        "lambda": defaults.LAMBDA,
        "alternative": defaults.ALTERNATIVE_LAMBDA,
        "anyOrderSkills": limits.ANY_ORDER_SKILLS,
    },
    "sizes": {
        "node": [sizes.NODE_WIDTH, sizes.NODE_HEIGHT],
        "junction": [sizes.JUNCTION_WIDTH, sizes.JUNCTION_HEIGHT],
        "junctionOffset": sizes.JUNCTION_OFFSET,
        "row": sizes.ROW_PITCH,
        "heading": sizes.HEADING_HEIGHT,
    },
    "limits": {
        "id": limits.ID_LENGTH,
        "label": limits.LABEL_LENGTH,
        "skill": limits.SKILLS,
        "question": limits.QUESTIONS,
        "marks": limits.STEPS,
    },
}


def show(workspace: Workspace) -> None:
    selected = workspace.view.selected and of_all_marks(workspace.model, workspace.view.selected)
    drawn = workspace.cached("drawing", lambda: drawing(workspace.model))
    props: dict[str, Any] = {"model": workspace.saved.id, "selected": selected and asdict(selected)}
    overall = None
    with suppress(UnfinishedError):
        overall = _shares(workspace)
    props["shares"] = list(overall.skills.items()) if overall else []
    mount("editor", "editor", props | drawn | {"areSharesExact": not overall or overall.exact})
    # The editor itself is never held. This only keeps the browser asking for the shares.
    with holding("shares", is_quiet=True):
        _shares(workspace)


def _shares(workspace: Workspace) -> Shares | None:
    return workspace.shares() if any(skill.links for skill in workspace.model.reported_skills) else None


def drawing(model: Model) -> dict[str, Any]:
    """What is keyed by a user's ids goes as pairs, since a JavaScript object gives some keys a meaning."""
    ability, drawn = model.general_ability, folded(model)
    apart = {whole.id for whole in drawn.graded}
    return _CONSTANTS | {
        "document": drawn.to_dict(),
        "positions": list(positions(drawn).items()),
        "ability": ability and ability.id,
        "junctions": [skill.id for skill in model.skills if is_junction(skill)],
        "marks": [
            (whole.id, {"marks": len(whole.steps), "order": whole.order, "firstMark": whole.steps[0]})
            for whole in model.graded
            if whole.id not in apart
        ],
        "options": [(one.id, count) for one in drawn.questions if (count := options_of(one)) != 0],
    }
