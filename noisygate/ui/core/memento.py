"""What the browser keeps for its tab, so that a new visit can go on where the last one ended.

A browser may write it to its own disk, so it holds no uploaded file and no learner's name.
"""

from pydantic import BaseModel

from noisygate.ui.core.view import View
from noisygate.ui.core.workspace import Loss, Workspace


class KeptView(BaseModel):
    """Where the user was in one model."""

    view: View
    losses: list[Loss] = []
    """What will not outlive the visit."""

    @classmethod
    def of(cls, workspace: Workspace) -> "KeptView":
        view = workspace.view
        # A search may be for a learner. Without it, its list's page would show other rows.
        pages = {name: page for name, page in view.pages.items() if not view.searches.get(name)}
        at_risk = {state.at_risk for state in workspace.features.values() if state.at_risk}
        return cls(
            view=view.model_copy(update={"learner": "", "searches": {}, "pages": pages}),
            losses=sorted(at_risk | workspace.losses),
        )


class Memento(BaseModel):
    visit: str
    """The name of the visit that made it."""
    places: dict[str, KeptView]
    """By the model's id, with the most recently used last."""
    links: list[str]
    """The ids of the models that a shared server lists for this tab."""
