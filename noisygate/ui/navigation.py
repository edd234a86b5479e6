"""Four places, and a menu for the rest. A page's name is its file in pages/ and its address."""

from typing import Literal

PageName = Literal[
    "start",
    "draw",
    "interview",
    "learner",
    "sensitivity",
    "review",
    "compare",
    "class",
    "update",
    "progress",
    "export",
    "history",
]

TITLES: dict[PageName, str] = {
    "start": "Start",
    "draw": "Draw",
    "interview": "Numbers",
    "learner": "Sensitivity",
    "sensitivity": "Sensitivity",
    "review": "Review",
    "compare": "Compare",
    "class": "Classes",
    "update": "Classes",
    "progress": "Classes",
    "export": "Export",
    "history": "History",
}
"""Pages with one title are views of one place."""
PLACES: tuple[PageName, ...] = ("draw", "interview", "sensitivity", "class")
MENU: tuple[PageName, ...] = ("review", "compare", "history", "export")
HOME: PageName = "start"
