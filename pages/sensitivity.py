"""Sensitivity: what some answers would say about each skill, and which numbers decide that."""

from noisygate.ui.app import open_workspace
from noisygate.ui.features.sensitivity import screen

screen.show(open_workspace())
