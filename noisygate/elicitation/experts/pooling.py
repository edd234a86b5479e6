"""One model from several experts' models."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any

from noisygate.elicitation.experts.matching import Expert, expert_names, matched
from noisygate.elicitation.experts.opinions import (
    Opinions,
    counting,
    on_going_together,
    opinions_on,
    pooled,
    voices_of,
)
from noisygate.elicitation.experts.shapes import (
    Shape,
    fits,
    has_chosen_gate,
    shape_in_words,
    shape_of,
    with_common_marks,
)
from noisygate.elicitation.working_out import worked_out
from noisygate.errors import ModelError
from noisygate.model import Floor, Lambda, Model, Prior, Question, Setting, Share, Skill, defaults
from noisygate.model.validation import did_you_mean, find_cycle, first_problems
from noisygate.model.words import quoted

Written = dict[str, Any]


class ChoiceError(ModelError):
    """The experts differ in something that cannot be averaged."""


@dataclass(frozen=True)
class Following:
    """Whose drawing to follow, by place among the experts: at some ids, and wherever else they differ."""

    at: Mapping[str, int] = field(default_factory=dict)
    elsewhere: int | None = None

    def __call__(self, entry_id: str) -> int | None:
        return self.at.get(entry_id, self.elsewhere)


def pool(
    models: Iterable[Model],
    weights: Iterable[float] | None = None,
    *,
    follow: int | Mapping[str, int] | None = None,
) -> Model:
    """One model from several experts', in which their disagreement has become ranges.

    Each share, and each number that was set by hand, is the weighted mean over the experts who gave it, with
    a range that spans their values and ranges. The other numbers are worked out from those. An expert who has
    both ends of a link but not the link gave λ = 1.

    Parameters
    ----------
    models
        Skills and questions are matched by id, then by label. A doubtful match gives a warning.
    weights
        One number above 0 for each model. By default they count alike.
    follow
        Whose gate, options, prerequisites or marks to take where they differ: an index into `models`, or one
        for each of some ids. Only those who drew it that way then count for its numbers.

    Returns
    -------
    Model
        With every skill, question and link that any expert has, under the first one's names.

    Raises
    ------
    ModelError
        With a line for each place that needs a choice.

    Examples
    --------
    >>> def expert(prior):
    ...     skills = [{"id": "add", "prior": prior}]
    ...     return Model.from_dict({"format": "noisygate", "version": 1, "skills": skills, "questions": []})
    >>> skill = pool([expert(0.6), expert(0.9)], weights=[2, 1]).skill("add")
    >>> skill.prior, skill.prior_range
    (0.7, (0.6, 0.9))
    """
    given = [] if isinstance(models, Model) else list(models)
    if not given or not all(isinstance(model, Model) for model in given):
        raise ModelError("pooling needs a list of models, such as [load('first.json'), load('second.json')]")
    experts = weighed(given, [f"expert {number}" for number in range(1, len(given) + 1)], weights)
    for expert in experts:
        for doubt in expert.doubts:
            warnings.warn(f"{expert.name}: {doubt}", stacklevel=2)
    return pool_experts(experts, Following(follow) if isinstance(follow, Mapping) else Following({}, follow))


def weighed(
    models: Sequence[Model], fallbacks: Sequence[str], weights: Iterable[float] | None
) -> list[Expert]:
    """The models as matched experts. `fallbacks` name those whose models are called alike."""
    shares = [1.0] * len(models) if weights is None else list(weights)
    if len(shares) != len(models):
        raise ModelError(
            f"there are {len(models)} models, so give {len(models)} weights and not {len(shares)}"
        )
    names = expert_names([model.name for model in models], fallbacks)
    for name, share in zip(names, shares, strict=True):
        if not (isinstance(share, Real) and 0 < share < math.inf):
            raise ModelError(f"the weight of {name} is {share!r}, and must be a number above 0")
    return matched([Expert(*each) for each in zip(names, models, map(float, shares), strict=True)])


def pool_experts(experts: Sequence[Expert], following: Following) -> Model:
    """The experts are matched already."""
    _check(following, experts)
    experts, clashes = with_common_marks(experts, following)
    problems = [
        f"question {clash.id}: it is {clash.in_words()}; choose whose to follow"
        for clash in clashes
        if not clash.is_chosen
    ]
    entries: dict[type, dict[str, Written]] = {Skill: {}, Question: {}}
    for node_id in dict.fromkeys(node_id for expert in experts for node_id in expert.nodes):
        holders = [expert for expert in experts if node_id in expert.nodes]
        kind, place = type(holders[0].nodes[node_id]), following(node_id)
        leader = experts[place] if place is not None and experts[place] in holders else None
        shape, alike = _agreed_shape(node_id, holders), holders
        if leader and (shape is None or kind is Skill or node_id in following.at):
            shape = shape_of(leader, node_id)
            alike = [expert for expert in holders if fits(expert, node_id, shape)]
        if shape is None:
            problems.append(_disagreement(node_id, holders))
        else:
            entries[kind][node_id] = _pooled_node(node_id, shape, holders, alike, experts[0])
    if problems := problems or _cycle(entries[Skill], experts):
        raise ChoiceError(*first_problems(problems))
    graded = dict.fromkeys(one.id for expert in experts for one in expert.model.graded)
    parts: Written = {
        "skills": _in_use(entries[Skill], entries[Question], experts),
        "questions": list(entries[Question].values()),
        "graded": [_pooled_marks(one, [each for each in experts if one in each.entries]) for one in graded],
        "classes": list(dict.fromkeys(digest for expert in experts for digest in expert.model.classes)),
    }
    for found in on_going_together(experts):
        strength = _pool_of(found)
        parts |= {"together": strength.value, "together_origin": strength.origin}
    return worked_out(Model.from_dict(experts[0].model.as_written() | parts), experts[0].model)


def _pool_of(found: Opinions) -> Setting:
    counted = counting(*found)
    return pooled(found[1], counted, voices_of(counted))


def _pooled_marks(question_id: str, holders: Sequence[Expert]) -> Written:
    question = holders[0].entries[question_id]
    for found in opinions_on(question_id, holders, holders):
        question = question.with_setting(Share.key, _pool_of(found))
    return question.as_written()


def _check(following: Following, experts: Sequence[Expert]) -> None:
    for place in (*following.at.values(), *([] if following.elsewhere is None else [following.elsewhere])):
        if type(place) is not int or not 0 <= place < len(experts):
            raise ModelError(
                f"follow is {place!r}, and must be the index of a model: 0 to {len(experts) - 1}"
            )
    ids = [{*expert.nodes, *(one.id for one in expert.model.graded)} for expert in experts]
    for name, place in following.at.items():
        if name not in ids[place]:
            hint = did_you_mean(str(name), sorted(ids[place]))
            raise ModelError(f"{experts[place].name} has no skill or question {name!r} to follow{hint}")


def _agreed_shape(node_id: str, holders: Sequence[Expert]) -> Shape | None:
    """One under which everybody's numbers mean what they did."""
    nodes = [one.nodes[node_id] for one in holders]
    shapes = [shape_of(one, node_id) for one in holders]
    links = frozenset[str]().union(*(shape.links for shape in shapes))
    if isinstance(nodes[0], Question):
        options = next((shape.options for shape in shapes if shape.options), None)
        shape = Shape(max(nodes, key=has_chosen_gate).gate, links, options)
        return shape if all(fits(expert, node_id, shape) for expert in holders) else None
    gates = {shape.gate for shape in shapes if shape.links} or {nodes[0].gate}
    # A prior holds for learners with the links that its author drew, so more links would change its meaning.
    # An overall share holds under any links.
    is_changed = all(node.share is None for node in nodes) and any(
        shape.links != links and not node.setting("prior").is_default
        for node, shape in zip(nodes, shapes, strict=True)
    )
    return None if len(gates) > 1 or is_changed else Shape(gates.pop(), links)


def _disagreement(node_id: str, holders: Sequence[Expert]) -> str:
    is_skill = isinstance(holders[0].nodes[node_id], Skill)
    ways = "; ".join(f"{expert.name}: {shape_in_words(expert, node_id)}" for expert in holders)
    options = {shape_of(expert, node_id).options for expert in holders} - {None}
    what = "its options differ" if len(options) > 1 else "its gates differ"
    what = "its links differ, so its priors describe different learners" if is_skill else what
    return f"{'skill' if is_skill else 'question'} {node_id}: {what} ({ways}); choose whose to follow"


def _pooled_node(
    node_id: str, shape: Shape, holders: Sequence[Expert], alike: Sequence[Expert], first: Expert
) -> Written:
    nodes = [expert.nodes[node_id] for expert in alike]
    known = first.nodes.get(node_id)
    # Another expert's position could lie on top of one of the first's.
    entry = {"id": node_id, "label": (known or nodes[0]).label, "position": known and known.position}
    written: Written = entry | {"gate": shape.gate, "links": []}
    if isinstance(nodes[0], Skill):
        written |= {"auxiliary": nodes[0].auxiliary} | _prior_beside_share(nodes[0]).as_written(Prior.key)
    else:
        written["gate_is_default"] = all(isinstance(one, Question) and one.gate_is_default for one in nodes)
        written["options"] = shape.options
    for found in opinions_on(node_id, holders, alike):
        judged, setting = found[0], _pool_of(found)
        if isinstance(judged, Lambda):
            written["links"].append({"skill": judged.skill} | setting.as_written(judged.key))
        elif isinstance(judged, Share):
            written |= nodes[0].fields_for(judged.key, None if setting.is_default else setting)
        elif not (isinstance(judged, Floor) and found[1][0].is_absent and setting == found[1][0].setting):
            written |= setting.as_written(judged.key)
    return written


def _prior_beside_share(skill: Skill) -> Setting:
    prior = skill.setting(Prior.key)
    return prior if skill.share is not None or prior.is_default else Setting.default(defaults.PRIOR)


def _cycle(skills: Mapping[str, Written], experts: Sequence[Expert]) -> list[str]:
    cycle = find_cycle({name: [link["skill"] for link in skill["links"]] for name, skill in skills.items()})

    def drawn(skill: str, child: str) -> str:
        author = next(one for one in experts if child in one.nodes and skill in shape_of(one, child).links)
        return f"{author.name} has {quoted(skills[skill]['label'])} before {quoted(skills[child]['label'])}"

    if not cycle:
        return []
    links = "; ".join(drawn(*pair) for pair in pairwise(cycle))
    return [f"skill {cycle[0]}: the pooled links would form a cycle ({links}); choose whose to follow"]


def _in_use(
    skills: dict[str, Written], questions: dict[str, Written], experts: Sequence[Expert]
) -> list[Written]:
    """Without the auxiliary skills that served only a drawing which was not followed."""
    served = {link.skill for expert in experts for node in expert.model.nodes for link in node.links}
    while True:
        uses = Counter(
            link["skill"] for node in (*skills.values(), *questions.values()) for link in node["links"]
        )
        idle = {
            name for name, skill in skills.items() if skill["auxiliary"] and name in served and not uses[name]
        }
        if not idle:
            return list(skills.values())
        skills = {name: skill for name, skill in skills.items() if name not in idle}
