"""The formats that the model can be downloaded in, and what each leaves out."""

from noisygate.formats.exports import EXPORTS
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace


@holding("exports")
def show(workspace: Workspace) -> None:
    losses = workspace.job(
        "Checking what each format holds", lambda model: [each.losses(model) for each in EXPORTS]
    )
    offers = list(zip(EXPORTS, losses, strict=True))
    usual = [offer for offer in offers if offer[0].key in ("json", "xlsx")]
    panel("exports", usual=usual, others=[offer for offer in offers if offer not in usual])
