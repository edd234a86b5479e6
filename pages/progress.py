"""Progress: what a kept class has gained, kept and lost between its sittings."""

from noisygate.ui.app import open_workspace
from noisygate.ui.features.classes import progress

workspace = open_workspace()
progress.show_heading(workspace)
progress.show(workspace)
