"""What the user is looking at in a class's results. It is never stored."""

import secrets
from dataclasses import dataclass, field
from typing import Literal

from noisygate.analysis.classroom.summary import Verdict
from noisygate.ui.core.listing import Sort

Tab = Literal["teach", "learners", "questions", "side_by_side"]
Form = Literal["", "keep", "add"]
Ending = Literal[".csv", ".xlsx", ".html"]

GROUP_LISTS = {verdict: f"class-{verdict.name.lower()}" for verdict in Verdict}
LISTS = (
    "class-skills",
    "learners",
    "heat-skills",
    "class-questions",
    "moved",
    "progress",
    *GROUP_LISTS.values(),
)
"""The names under which the View has their searches and pages."""


@dataclass
class Order:
    """A file that was asked for."""

    ending: Ending
    only_listed: bool
    """Whether it has just the learners that the search and the filter leave."""
    ticket: str = field(default_factory=lambda: secrets.token_hex(8))
    made_from: object = None
    """Once the results differ from this, the file is no longer on offer."""


@dataclass
class ClassView:
    tab: Tab = "teach"
    is_calibrated: bool | None = None
    """None until the user chooses. A kept sitting holds its own choice."""
    class_name: str = ""
    """Which of several parallel classes is shown. By default all, as one."""
    form: Form = ""
    """The one that is open: for keeping the class, or for adding a parallel one."""
    names: dict[str, str] = field(default_factory=dict)
    day: str = ""
    """What each class is to be called when it is kept, and its date as it was typed."""
    is_simulated: bool = False
    left: set[str] = field(default_factory=set)
    """The keys of the calibrated numbers that the user does not want to keep."""
    skill: str = ""
    """Whose groups are open. By default the first."""
    group: str = ""
    """The filter on the learners: "impossible", or a kind of group, a colon and a skill's id."""
    sorts: dict[str, Sort] = field(default_factory=dict)
    order: Order | None = None
