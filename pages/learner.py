"""An older address of Sensitivity."""

from noisygate.ui.app import open_workspace
from noisygate.ui.features.sensitivity import screen

screen.show(open_workspace())
