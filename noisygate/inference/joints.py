"""The joint posterior of a few skills at a time, and draws of any number of them.

Without enumeration, a joint is a product over components, and within one it comes from solving once for
each profile of its skills.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Bools, Floats
from noisygate.inference.arrays import arrays_of
from noisygate.inference.conflicts import impossible
from noisygate.inference.evidence import Evidence, bearing_skills
from noisygate.inference.exact import chunks
from noisygate.inference.exact.enumeration import enumeration_of, switches_for
from noisygate.inference.exact.enumeration_plan import EnumerationPlan, SkillBlock, plan_enumeration
from noisygate.inference.exact.threads import ONE_THREAD
from noisygate.inference.factors import ExactMethod, Factors
from noisygate.inference.folding import Folding
from noisygate.inference.planner import ComponentPlan, make_plan
from noisygate.inference.sampling import annealing
from noisygate.inference.sampling.annealing import ISLANDS, Draws, Islands
from noisygate.inference.solving import mastery_from, solve_exact
from noisygate.model import Answers, Model

_WIDEST = 20
# The profiles of all scopes are solved side by side, so the planner can count on full chunks.
_MANY = 1000
_SAMPLING_WORK = annealing.WORK / 4
_DRAWS_PER_ISLAND = (16, 2048)

Scope = tuple[int, ...]
"""Skills, in rising order."""
_Group = tuple[ExactMethod | None, Scope]
"""Skills of one scope that lie in one component, with its method. A skill on its own needs none."""


class Joint(NamedTuple):
    """Each skill's outcomes broadcast against `chances`, which sum to 1."""

    has: dict[int, Bools]
    chances: Floats


def _enumerated_joints(
    enumeration: EnumerationPlan, evidence: Evidence, scopes: Iterable[Scope]
) -> dict[Scope, Joint] | None:
    """None if the answers are impossible. No scope may hold a summed skill."""
    weights = next(enumeration_of(enumeration).weigh(switches_for(enumeration.arrays, evidence))).weights
    if not (total := weights.sum()):
        return None
    joints = {}
    for scope in scopes:
        checkpoint()
        (rows, by_row), (columns, by_column) = (_classes(block, scope) for block in enumeration.blocks)
        has = {skill: outcomes[:, None] for skill, outcomes in rows.items()} | columns
        joints[scope] = Joint(has, np.linalg.multi_dot([by_row, weights, by_column.T]) / total)
    return joints


def _classes(block: SkillBlock, scope: Scope) -> tuple[dict[int, Bools], Floats]:
    """The scope's outcomes in each class of profiles that it tells apart, and [class, profile] indicators."""
    places = [place for place, skill in enumerate(block.skills.tolist()) if skill in scope]
    digits = 2 ** np.arange(len(places)) @ block.has[places]
    distinct, members = np.unique(digits, return_index=True)
    outcomes = {int(block.skills[place]): block.has[place, members] for place in places}
    return outcomes, 1.0 * (distinct[:, None] == digits)


def _planned_joints(
    plan: ComponentPlan, factors: Factors, mastery: Floats, scopes: Collection[Scope], seconds: float
) -> dict[Scope, Joint]:
    """For those scopes that are exact within the time."""
    affordable = _affordable(plan, scopes, seconds)
    parts = _group_joints({group for groups in affordable.values() for group in groups}, factors, mastery)
    joints = {}
    for scope, groups in affordable.items():
        chances = np.ones(1)
        order = [skill for _, skills in groups for skill in skills]
        for _, skills in groups:
            chances = np.outer(chances, parts[skills]).ravel()
        digits = np.arange(len(chances)) >> np.arange(len(order))[::-1, None] & 1 == 1
        joints[scope] = Joint(dict(zip(order, digits, strict=True)), chances)
    return joints


def _affordable(plan: ComponentPlan, scopes: Collection[Scope], budget: float) -> dict[Scope, list[_Group]]:
    """Each with its skills in independent groups."""
    methods = {skill: method for method in plan.exact for skill in method.component.skills.tolist()}
    sampled = {skill for component in plan.sampled for skill in component.skills.tolist()}
    paid: set[Scope] = set()
    chosen, seconds = {}, 0.0
    for scope in sorted(scopes, key=len):
        if len(scope) > _WIDEST or not sampled.isdisjoint(scope):
            continue
        shared = defaultdict(list)
        for skill in scope:
            shared[methods.get(skill, skill)].append(skill)
        groups: list[_Group] = [
            (methods[skills[0]] if len(skills) > 1 else None, tuple(skills)) for skills in shared.values()
        ]
        price = 2 ** len(scope) * timings.PREDICTION_PER_PROFILE + sum(
            2 ** len(skills) * chunks.seconds_each(method, _MANY)
            for method, skills in groups
            if method and skills not in paid
        )
        if seconds + price <= budget or not scope:
            chosen[scope], seconds = groups, seconds + price
            paid.update(skills for _, skills in groups)
        elif budget > timings.PREDICTION_BUDGET_BESIDE_SAMPLING:
            return _affordable(plan, scopes, timings.PREDICTION_BUDGET_BESIDE_SAMPLING)
    return chosen


def _group_joints(groups: set[_Group], factors: Factors, mastery: Floats) -> dict[Scope, Floats]:
    """The posterior over the profiles of each group, with its first skill as the highest binary digit."""
    joints, by_method = {}, defaultdict(list)
    for method, skills in sorted(groups, key=lambda group: group[1]):
        if method:
            by_method[method].append(skills)
        else:
            joints[skills] = np.array([1 - mastery[skills[0]], mastery[skills[0]]])
    for method, scopes in by_method.items():
        sizes = [2 ** len(skills) for skills in scopes]
        log_totals = np.split(_log_totals(method, factors, scopes), np.cumsum(sizes)[:-1])
        for skills, totals in zip(scopes, log_totals, strict=True):
            joints[skills] = np.exp(totals - np.logaddexp.reduce(totals))
    return joints


def _log_totals(method: ExactMethod, factors: Factors, scopes: list[Scope]) -> Floats:
    """The component's total weight with each scope held in each of its profiles, one after another."""
    part, skills = factors.within(method.component), method.component.skills
    places = {skill: place for place, skill in enumerate(skills.tolist())}
    starts = np.cumsum([0, *(2 ** len(scope) for scope in scopes)])
    ruled_out = np.zeros((len(skills), 2, starts[-1]), dtype=bool)
    for start, scope in zip(starts[:-1], scopes, strict=True):
        profiles = np.arange(2 ** len(scope))
        for digit, skill in enumerate(reversed(scope)):
            ruled_out[places[skill], 1 - (profiles >> digit & 1), start + profiles] = True
    size, totals = chunks.CHUNK_ENTRIES // (2 * len(skills)), []
    for first in range(0, starts[-1], size):
        checkpoint()
        held = part.times(np.where(ruled_out[..., first : first + size], -np.inf, 0))
        totals.append(np.logaddexp(*chunks.log_joint(method, held)[0]))
    return np.concatenate(totals)


def _draw_skills(
    plan: ComponentPlan, factors: Factors, mastery: Floats, needed: set[int], looks: int
) -> dict[int, Draws] | None:
    """Equally many draws of each needed skill, or None if no profile is possible.

    `looks` is how many skills the caller will look at in each draw, counting repeats.
    """
    count = int(np.clip(_SAMPLING_WORK / max(looks, 1) / ISLANDS, *_DRAWS_PER_ISLAND))
    components = [m.component for m in plan.exact if not needed.isdisjoint(m.component.skills.tolist())]
    # These are drawn in any case, since only that shows whether the answers are possible.
    components += plan.sampled
    drawn: dict[int, Draws] = {}
    effort = annealing.effort_for(components, _SAMPLING_WORK)
    for component in components:
        if not (draws := annealing.draw(component, factors.within(component), effort)):
            return None
        count = min(count, draws.has.shape[2])
        drawn |= {
            skill: Draws(has, draws.islands)
            for skill, has in zip(component.skills.tolist(), draws.has, strict=True)
        }
    for skill, (has, islands) in drawn.items():
        drawn[skill] = Draws(has[:, np.linspace(0, has.shape[1] - 1, count).astype(np.intp)], islands)
    rng = np.random.default_rng(0)
    independent = Islands.of(np.zeros(ISLANDS), count)
    for skill in sorted(needed - drawn.keys()):
        drawn[skill] = Draws(rng.random((ISLANDS, count)) < mastery[skill], independent)
    return drawn


def joints_or_draws(
    model: Model, answers: Answers, scopes: Sequence[Scope], seconds: float | None = None
) -> tuple[dict[Scope, Joint], dict[int, Draws]]:
    """The exact joints of as many scopes as there is time for, and draws of the skills in the others."""
    arrays = arrays_of(model)
    wanted = {skill for scope in scopes for skill in scope}
    evidence, enumeration = Evidence.from_answers(arrays, answers), plan_enumeration(arrays)
    seconds = timings.PREDICTION_BUDGET if seconds is None else seconds
    if (
        seconds
        and enumeration
        and all(wanted.isdisjoint(block.summed.tolist()) for block in enumeration.blocks)
    ):
        with ONE_THREAD:
            enumerated = _enumerated_joints(enumeration, evidence, set(scopes))
        if enumerated is None:
            raise impossible(model, answers, arrays.values)
        return enumerated, {}
    folding = Folding.of(arrays, evidence)
    plan = make_plan(arrays, folding.couplings(tuple(wanted)))
    factors, log_scale = folding.fold(arrays.values)
    log_joint, log_evidence = solve_exact(plan, factors, log_scale)
    if log_evidence[0] > -np.inf:
        mastery = mastery_from(log_joint)[:, 0]
        joints = _planned_joints(plan, factors, mastery, dict.fromkeys(scopes), seconds)
        left = [skill for scope in scopes if scope not in joints for skill in scope]
        if (drawn := _draw_skills(plan, factors, mastery, set(left), len(left))) is not None:
            return joints, drawn
    raise impossible(model, answers, arrays.values, proven=not plan.sampled)


def posterior_draws(model: Model, answers: Answers) -> dict[str, Bools]:
    """Seeded draws of the reported skills and of all that the answers bear on, given the answers."""
    needed = {skill.id: arrays_of(model).skills[skill.id] for skill in bearing_skills(model, answers)}
    _, drawn = joints_or_draws(model, answers, [(skill,) for skill in needed.values()], seconds=0)
    return {name: drawn[skill].has.ravel() for name, skill in needed.items()}
