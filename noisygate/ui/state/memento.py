"""What the browser keeps for its tab, so that a new visit can go on where the last one ended.

A browser may write it to its own disk, so it holds no uploaded file and no learner's name.
"""

from pydantic import BaseModel

from noisygate.ui.state.view import View
from noisygate.ui.state.weighing import Weighing
from noisygate.ui.state.workspace import Loss, Workspace


class Place(BaseModel):
    """Where the user was in one model."""

    view: View
    losses: list[Loss] = []
    """What will not outlive the visit."""

    @classmethod
    def of(cls, workspace: Workspace, weighing: Weighing | None) -> "Place":
        view = workspace.view
        # A search may be for a learner. Without it, its list's page would show other rows.
        pages = {name: page for name, page in view.pages.items() if not view.searches.get(name)}
        held: dict[Loss, object] = {
            "class": workspace.class_upload and not workspace.class_view.is_simulated,
            "comparison": weighing and weighing.comparing.sources,
        }
        return cls(
            view=view.model_copy(update={"learner": "", "searches": {}, "pages": pages}),
            losses=[loss for loss, thing in held.items() if thing or loss in workspace.losses],
        )


class Memento(BaseModel):
    visit: str
    """The name of the visit that made it."""
    places: dict[str, Place]
    """By the model's id, with the most recently used last."""
    links: list[str]
    """The ids of the models that a shared server lists for this tab."""
