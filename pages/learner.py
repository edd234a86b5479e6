"""An older address of Sensitivity."""

from noisygate.ui.app import open_workspace
from noisygate.ui.sections import trial

trial.show(open_workspace())
