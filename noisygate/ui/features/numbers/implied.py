"""What a skill's or a question's numbers imply, as chances that follow its sliders."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from noisygate.elicitation.changes import with_nodes, with_values
from noisygate.elicitation.implications import (
    ALL_COMBINATIONS_UP_TO,
    OverallShare,
    chance_with,
    questions_needing,
    telling_combinations,
)
from noisygate.elicitation.working_out import wanted_share
from noisygate.inference import Shares, part_bearing_on, revealing, shares
from noisygate.model import Floor, Lambda, Model, Node, Parameter, Prior, Question, Skill
from noisygate.model.judgements import asked_about
from noisygate.model.words import counted, full_label, quoted
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.workspace import Workspace

_MOST_QUESTIONS_SHOWN = 12
_MOST_SLIDERS_FOLLOWED = 30


@dataclass(frozen=True)
class Chance:
    """`lines` tells core/browser/panel.js how the chance follows each slider."""

    name: str
    value: float
    lines: dict[str, tuple[float, float]]
    exact: bool = True


class Implied:
    """The shares around one node. Each is linear in each parameter, so two ends let it follow a slider."""

    def __init__(
        self, model: Model, node: Node, followed: Sequence[Parameter], also: Sequence[Node] = ()
    ) -> None:
        self.model, self.node, self._graded = model, node, model.graded_with(node.id)
        steps = self._graded.steps if self._graded else ()
        part = part_bearing_on(model, [node.id, *steps, *(each.id for each in also)])
        part = revealing(part, [node.id]) if isinstance(node, Skill) else part
        self._now = shares(part)
        self._ends = {
            _key(each): [
                shares(with_nodes(part, with_values(part.node(node.id), {each: end}))) for end in (0, 1)
            ]
            for each in followed[: _MOST_SLIDERS_FOLLOWED if self._now.exact else 0]
        }

    def share_of(self, node: Node, name: str) -> Chance:
        return self._chance(
            name, lambda found: (found.skills if isinstance(node, Skill) else found.right)[node.id]
        )

    @property
    def overall(self) -> Chance:
        return self.share_of(self.node, "All learners")

    @property
    def marks(self) -> list[Chance]:
        """The share of each score, for a mark of a question that is worth several."""
        if (graded := self._graded) is None:
            return []

        def score(marks: int) -> Chance:
            return self._chance(counted(marks, "mark"), lambda found: float(found.marks[graded.id][marks]))

        return [score(marks) for marks in range(len(graded.steps) + 1)]

    @property
    def average_mark(self) -> float:
        return sum(marks * score.value for marks, score in enumerate(self.marks))

    def _chance(self, name: str, measure: Callable[[Shares], float]) -> Chance:
        lines = {key: (measure(at_0), measure(at_1)) for key, (at_0, at_1) in self._ends.items()}
        return Chance(name, measure(self._now), lines, self._now.exact)


def before_switch(workspace: Workspace, node: Node) -> Chance | None:
    """A question's overall share under its other gate, just after a switch that moved it."""
    name, before = workspace.switched or ("", workspace.model)
    if name != node.id or isinstance(node, Skill) or not node.links or wanted_share(before, node):
        return None
    old = before.node(name)
    share = OverallShare(before, old)
    return Chance(old.gate.upper(), share.now, {}, share.exact)


def for_step(model: Model, node: Node) -> Implied:
    asking = questions_needing(model, node.id)[:_MOST_QUESTIONS_SHOWN] if isinstance(node, Skill) else []
    return Implied(model, node, asked_about(model, node), asking)


def show(implied: Implied) -> None:
    model, node = implied.model, implied.node
    if isinstance(node, Skill):
        asking = questions_needing(model, node.id)
        chances = [implied.share_of(each, full_label(model, each)) for each in asking[:_MOST_QUESTIONS_SHOWN]]
        more = len(asking) - len(chances)
        panel("skill_implications", "implications", skill=node, implied=implied, chances=chances, more=more)
        return
    panel(
        "question_implications",
        "implications",
        implied=implied,
        chances=[_for_learner(model, node, held) for held in telling_combinations(node)],
        is_selection=len(node.links) > ALL_COMBINATIONS_UP_TO,
    )


def _key(parameter: Parameter) -> str:
    """As `keyOf` in core/browser/preview.js."""
    question = None if isinstance(parameter, Prior) else parameter.question
    skill = parameter.skill if isinstance(parameter, Prior | Lambda) else None
    entries = [question, skill, *["floor"] * isinstance(parameter, Floor)]
    return json.dumps(entries, separators=(",", ":"), ensure_ascii=False)


def _for_learner(model: Model, question: Question, held: tuple[str, ...]) -> Chance:
    """The work grows with the square of the links, so a wide gate follows only its first sliders."""

    def at(parameter: Parameter, value: float) -> float:
        return chance_with(with_values(question, {parameter: value}), held)

    lines = {
        _key(each): (at(each, 0), at(each, 1))
        for each in asked_about(model, question)[:_MOST_SLIDERS_FOLLOWED]
    }
    return Chance(_combination_name(model, question, held), chance_with(question, held), lines)


def _combination_name(model: Model, question: Question, held: tuple[str, ...]) -> str:
    lacked = [link.skill for link in question.links if link.skill not in held]
    if len(question.links) == 1:
        return "Has the skill" if held else "Lacks the skill"
    if not held or not lacked:
        return "All of the skills" if held else "None of the skills"
    opening, named = ("Only", held) if len(held) <= len(lacked) else ("All but", lacked)
    return f"{opening} {' and '.join(quoted(model.skill(skill).label) for skill in named)}"
