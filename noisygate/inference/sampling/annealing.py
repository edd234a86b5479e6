"""Sequential Monte Carlo, for a component that is too tangled to solve exactly.

Gibbs chains alone stick where λs and leaks are near 0. So the chains start from the folded weights with
every coupling switched off, where they are exact, and are reweighed, resampled and moved as the couplings
come in. A coupling that is *loosened* by ε has the factor ε + (1 − ε) × its own.
They live on islands that never mix, whose disagreement gives the standard error.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.factors import NO_SKILL, Component, Factors
from noisygate.inference.sampling.gibbs import GibbsChains, least_factor
from noisygate.inference.satisfiability import (
    Clause,
    Dpll,
    OutOfStepsError,
    gate_clauses,
    skill_clauses,
    table_clauses,
)

# No quantity between 0 and 1 has a larger standard deviation.
NO_IDEA = 0.5
ISLANDS = 16
WORK = 110_000_000
"""About how many times the sampler looks at a link for one query."""
_CHAINS_PER_ISLAND = (4, 64)
# Half the rounds bring the couplings in, and the rest are kept.
_ROUNDS = (32, 88)
# A round takes a step for each skill of the widest gate, and a step costs as much as this many looks.
_LOOKS_PER_STEP = 3000
_COST_WITH_LINKED_SKILLS = 2.5
_NEAR_CERTAIN, _NOTICEABLE_SHARE = 0.005, 0.05


@dataclass(frozen=True, eq=False)
class Islands:
    shares: Floats
    """Each island's share of all the evidence that was found."""
    chains: int
    """How many chains reached a possible profile of skills by themselves."""
    doubt: float = 0.0
    """An error that no agreement between the islands can lower."""

    @classmethod
    def of(cls, log_evidence: Floats, chains_per_island: int) -> Self:
        alive = log_evidence > -np.inf
        levels = log_evidence if alive.any() else np.zeros(len(alive))
        return cls(np.exp(levels - np.logaddexp.reduce(levels)), int(alive.sum()) * chains_per_island)

    def standard_error(self, deviations: Floats, magnified: float = 1.0) -> Floats:
        """From each island's deviation from the estimate, on the last axis. It has three parts.

        The spread is the usual standard error. The lean is how far the estimate would move if islands
        counted by their evidence, which shows the bias of chains that stuck. The last part allows for
        profiles too rare for any chain to have met, which a curve may have `magnified`.
        """
        count = len(self.shares)
        # Dividing by count − 3 gives the variance of Student's t, since the spread is itself an estimate.
        spread = (deviations**2).mean(axis=-1) / (count - 3)
        lean = deviations @ self.shares
        unseen = min(magnified / self.chains, NO_IDEA) if self.chains else NO_IDEA
        error: Floats = np.minimum(np.sqrt(spread + lean**2 + max(unseen, self.doubt) ** 2), NO_IDEA)
        return error

    def mean_and_error(self, island_means: Floats) -> tuple[Floats, Floats]:
        mean = island_means.mean(axis=-1)
        return mean, self.standard_error(island_means - mean[..., None])


class Draws(NamedTuple):
    has: Bools
    """[skill, island, draw], or for one skill without the first axis."""
    islands: Islands


def draw(component: Component, factors: Factors, effort: float) -> Draws | None:
    """Seeded draws for one case, or None if no profile with any chance was found.

    `effort` is how many times the sampler may look at each link.
    """
    known = None
    with suppress(OutOfStepsError):
        if (known := Dpll().satisfy(_hard_clauses(component, factors))) is None:
            return None
    size = int(np.clip(effort / ISLANDS / _ROUNDS[1], *_CHAINS_PER_ISLAND))
    overhead = _LOOKS_PER_STEP * max(widths := _widths(component)) / sum(widths)
    rounds = int(np.clip(effort / (ISLANDS * size + overhead), *_ROUNDS)) // 2
    # A seed of its own keeps each component's draws independent of the others'.
    rng = np.random.default_rng(1 + component.skills.min())
    chains = GibbsChains(component, factors, ISLANDS * size, rng)
    log_evidence = _cool(chains, _loosenings(rounds, chains.least_factor), rng)

    # Islands that lost every chain start again from a profile that is known to be possible.
    lost = np.repeat(log_evidence == -np.inf, size)
    profile = chains.has[:, lost.argmin()].copy()
    if lost.all():
        if known is None:
            return None
        profile[list(known)] = list(known.values())
    chains.place(np.where(lost, profile[:, None], chains.has))

    kept = np.empty((len(profile), ISLANDS, rounds, size), dtype=bool)
    for turn in range(rounds):
        chains.move()
        kept[:, :, turn] = chains.has.reshape(-1, ISLANDS, size)
    has = kept.reshape(len(profile), ISLANDS, -1)
    islands = Islands.of(log_evidence, size)
    is_forced = _rests_on_rare_outcomes(factors, has.mean(axis=(1, 2)), ISLANDS * size)
    return Draws(has, replace(islands, doubt=NO_IDEA / 2) if is_forced else islands)


def _rests_on_rare_outcomes(factors: Factors, mastery: Floats, chains: int) -> bool:
    """Whether near-certain answers drove the chains into outcomes too rare for any to have started in.

    Every island then tends to settle on the same rare outcomes, though others may explain the answers better.
    """
    is_rare = factors.log_weights[..., 0] < -np.log(chains)
    is_drawn = np.column_stack([1 - mastery, mastery]) > _NOTICEABLE_SHARE
    return bool(least_factor(factors) < _NEAR_CERTAIN and (is_rare & is_drawn).any())


def effort_for(components: list[Component], work: float = WORK) -> float:
    costs = (_COST_WITH_LINKED_SKILLS if (each.children != NO_SKILL).any() else 1 for each in components)
    return work / max(1, sum(cost * sum(_widths(each)) for cost, each in zip(costs, components, strict=True)))


def _widths(component: Component) -> list[int]:
    """How many links each coupling has. A table counts as one for each of its skills."""
    return [*component.link_counts.tolist(), *(len(table.skills) for table in component.tables)]


def _loosenings(rounds: int, least: float) -> list[float]:
    """From nearly 1 down to 0: gently at first, then steeply for as long as they outweigh a factor."""
    gentle = np.linspace(1, 0, rounds, endpoint=False)[1:] ** 3
    steep = 10.0 ** -np.geomspace(6, 300, 12)
    return [*gentle, *steep[steep > least], 0.0]


def _cool(chains: GibbsChains, loosenings: list[float], rng: np.random.Generator) -> Floats:
    """Bring the couplings in. Returns each island's estimate of the log evidence."""
    log_evidence, log_fit = np.zeros(ISLANDS), np.zeros(chains.has.shape[1])
    for loosening in loosenings:
        log_weights = (chains.log_fit(loosening) - log_fit).reshape(ISLANDS, -1)
        log_totals = np.logaddexp.reduce(log_weights, axis=1, keepdims=True)
        log_evidence += log_totals[:, 0]
        chains.copy_from(_resample(log_weights, log_totals, rng))
        if loosening:
            chains.move(loosening)
            log_fit = chains.log_fit(loosening)
    return log_evidence


def _resample(log_weights: Floats, log_totals: Floats, rng: np.random.Generator) -> Ints:
    """The parent of each chain, by systematic resampling within its island."""
    size = log_weights.shape[1]
    shares = np.exp(log_weights - np.where(log_totals > -np.inf, log_totals, 0)).cumsum(axis=1)
    marks = (np.arange(size) + rng.uniform(0.001, 0.999, (ISLANDS, 1))) / size
    parents = np.minimum((shares[:, None, :] < marks[:, :, None]).sum(axis=2), size - 1)
    numbered: Ints = parents + size * np.arange(ISLANDS)[:, None]
    return numbered.ravel()


def _hard_clauses(component: Component, factors: Factors) -> list[Clause]:
    ruled_out = np.argwhere(factors.log_weights[..., 0] == -np.inf).tolist()
    clauses: list[Clause] = [[(skill, not state)] for skill, state in ruled_out]
    every_link = list(zip(component.link_skills.tolist(), factors.lambdas[:, 0].tolist(), strict=True))
    gates = component.children.tolist(), component.acts_if_has.tolist(), factors.pairs[..., 0].tolist()
    for links, child, acting, pair in zip(component.links_by_gate(), *gates, strict=True):
        own = every_link[links]
        clauses += (
            gate_clauses(own, acting, *pair) if child == NO_SKILL else skill_clauses(child, own, acting, pair)
        )
    for skills, entries in component.tables:
        clauses += table_clauses(skills.tolist(), factors.log_tables[entries, 0] > -np.inf)
    return clauses
