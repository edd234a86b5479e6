"""Fold into the skills' weights every answer that does not couple them. It takes linear time, in logs.

An answer folds if it has one link, or if only a quiet gate can give it, since Π is a product over the links.
Neither needs the skills to be independent. Quickscore absorbs negative findings in the same way.
`pinned_parameters` goes back again, from the factors to the model's parameters.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from noisygate.inference.arithmetic import LOGS, Bools, Floats, Ints, LogProduct, log
from noisygate.inference.arrays import Arrays
from noisygate.inference.evidence import UNASKED, Evidence
from noisygate.inference.factors import Factors, Pinned
from noisygate.inference.gates import mix
from noisygate.inference.marks import log_tables, pin_steps


@dataclass(frozen=True, eq=False)
class Folding:
    """What becomes of each answer, whatever the numbers are. Masks are [question, case]."""

    arrays: Arrays
    evidence: Evidence
    coupled: Bools
    product: Bools
    """Its chance is Π times a constant. That includes every answer to a question without links."""

    @classmethod
    def of(cls, arrays: Arrays, evidence: Evidence) -> Self:
        questions, asked = slice(len(arrays.skills), None), evidence.asked
        counts = arrays.link_counts[questions, None]
        is_or = arrays.acts_if_has[questions, None]
        can_fire = (evidence.outcomes == is_or) | arrays.has_floor[questions, None]
        coupled = asked & can_fire & (counts > 1)
        return cls(arrays, evidence, coupled, asked & ~coupled & (counts != 1))

    def couplings(self, wanted: tuple[int, ...] = ()) -> Ints:
        """The nodes and tallies that couple skills in at least one case.

        An auxiliary skill sums to 1, and is left out, unless an answer, a result or `wanted` depends on it.
        """
        arrays, first = self.arrays, len(self.arrays.skills)
        answers = first + np.flatnonzero(self.coupled.any(axis=1))
        if arrays.tallies:
            is_coupled = (self.evidence.marks != UNASKED).any(axis=1) & (np.diff(arrays.first_entries) > 1)
            answers = np.concatenate([answers, len(arrays.scopes) + np.flatnonzero(is_coupled)])
        if not (linked := arrays.linked_skills):
            return answers
        if any(name not in arrays.reported for name, skill in arrays.skills.items() if arrays.scopes[skill]):
            asked = first + np.flatnonzero(self.evidence.attempted(arrays).any(axis=1))
            needed = arrays.with_ancestors([*arrays.reported.values(), *asked.tolist(), *wanted])
            linked = [skill for skill in linked if skill in needed]
        return np.concatenate([np.array(linked, dtype=np.intp), answers])

    def fold(self, values: Floats) -> tuple[Factors, Floats]:
        """The factors, and for each case the log of the number that their total is to be multiplied by."""
        first = len(self.arrays.skills)
        pairs = self.pairs(values)
        lambdas = self.arrays.split(values)[2]
        log_weights = sum_by_skill(self.arrays, self.skill_terms(pairs, lambdas))
        scales = np.logaddexp(log_weights[:, 0], log_weights[:, 1])
        log_weights -= np.where(scales > -np.inf, scales, 0)[:, None]
        log_scale = scales.sum(axis=0) + log(np.where(self.product, pairs[first:, 0], 1)).sum(axis=0)
        np.copyto(pairs[first:], 1.0, where=~self.coupled[:, None])
        tables, log_peaks = log_tables(self.arrays, self.evidence.marks, values)
        return Factors(log_weights, pairs, lambdas, tables), log_scale + log_peaks

    def pairs(self, values: Floats) -> Floats:
        """[node, 2, case], as in `factors`, for every answer that was given."""
        first, outcomes = len(self.arrays.skills), self.evidence.outcomes
        if_quiet, if_fired = self.arrays.outcome_chances(values)
        pairs = np.ones((len(if_quiet), 2, np.broadcast_shapes(values.shape[1:], outcomes.shape[1:])[0]))
        pairs[:first] = if_quiet[:first]
        for outcome in (0, 1):
            np.copyto(pairs[first:, 0], if_quiet[first:, outcome], where=outcomes == outcome)
            np.copyto(pairs[first:, 1], if_fired[first:, outcome], where=outcomes == outcome)
        return pairs

    def skill_terms(self, pairs: Floats, lambdas: Floats) -> Floats:
        """[term, outcome, case]: the log factor that each prior, and then each link, puts on its skill.

        A skill with links starts at a half for each outcome. Its own gate then counts double.
        """
        arrays, first = self.arrays, len(self.arrays.skills)
        links, log_lambdas = _links_to_questions(arrays), log(lambdas)
        terms = np.zeros((first + len(lambdas), 2, pairs.shape[-1]))
        terms[:first] = log(pairs[:first])
        terms[arrays.linked_skills] = np.log(0.5)
        in_product = self.product[links.questions]
        terms[first + links.numbers, links.acting] = np.where(in_product, log_lambdas[links.numbers], 0)

        lone, acting = links.numbers[links.is_lone], links.acting[links.is_lone]
        if_quiet, if_fired = pairs[arrays.link_nodes[lone]].swapaxes(0, 1)
        is_asked = self.evidence.asked[links.questions[links.is_lone]]
        terms[first + lone, acting] = np.where(is_asked, mix(log_lambdas[lone], if_quiet, if_fired, LOGS), 0)
        terms[first + lone, 1 - acting] = log(if_quiet)
        return terms


@dataclass(frozen=True, eq=False)
class _Links:
    numbers: Ints
    questions: Ints
    acting: Ints
    is_lone: Bools
    by_skill: Ints
    """Orders the terms so that those of one skill lie together."""
    skill_starts: Ints


@lru_cache(maxsize=16)
def _links_to_questions(arrays: Arrays) -> _Links:
    first = len(arrays.skills)
    numbers = np.flatnonzero(arrays.link_nodes >= first)
    nodes = arrays.link_nodes[numbers]
    by_skill = term_skills(arrays).argsort(kind="stable")
    acting = arrays.acts_if_has[nodes].astype(np.intp)
    is_lone = arrays.link_counts[nodes] == 1
    return _Links(numbers, nodes - first, acting, is_lone, by_skill, np.flatnonzero(by_skill < first))


def term_skills(arrays: Arrays) -> Ints:
    return np.concatenate([np.arange(len(arrays.skills)), arrays.link_skills])


def sum_by_skill(arrays: Arrays, terms: Floats) -> Floats:
    links = _links_to_questions(arrays)
    return np.add.reduceat(terms[links.by_skill], links.skill_starts)


def pinned_alike(factors: Factors, log_weights: Floats) -> Pinned:
    """Weights that no pinning changes. `log_weights` has an entry for each case."""
    parts = (factors.log_weights, factors.pairs, factors.lambdas)
    skills, pairs, lambdas = (np.tile(log_weights, (len(part), 2, 1)) for part in parts)
    return Pinned(skills, pairs, lambdas, np.tile(log_weights, (len(factors.log_tables), 1)))


def pinned_parameters(folding: Folding, values: Floats, pinned: Pinned) -> Floats:
    """[parameter, end, case]: the log weight with each parameter at 0 and at 1, on a scale of its own."""
    arrays = folding.arrays
    first = len(folding.arrays.skills)
    nodes = len(folding.arrays.scopes)
    pairs = folding.pairs(values)
    lambdas = arrays.split(values)[2]
    owners = term_skills(arrays)
    terms = LogProduct.of(folding.skill_terms(pairs, lambdas))
    products = LogProduct(*(sum_by_skill(arrays, part)[owners] for part in terms))
    outsides = products.without(terms) + pinned.skills[owners]

    is_root = arrays.link_counts[:first] == 0
    lone = first + np.flatnonzero(arrays.link_counts[first:] == 1)
    is_coupled = np.concatenate([np.ones((first, folding.evidence.count), dtype=bool), folding.coupled])
    # An answer that was folded whole has no weight but if quiet.
    quiet = pinned.pairs[first:, 0]
    fired = np.where(folding.coupled, pinned.pairs[first:, 1], -np.inf)
    found = np.empty((len(values), 2, pinned.skills.shape[-1]))

    def folded(changed_pairs: Floats, changed_lambdas: Floats) -> Floats:
        weights = outsides + folding.skill_terms(changed_pairs, changed_lambdas)
        return LOGS.plus(weights[:, 0], weights[:, 1])

    for end in (0, 1):
        for start in (0, nodes) if arrays.has_floor.any() else (0,):
            changed = values.copy()
            changed[start : start + nodes] = end
            at_end = folding.pairs(changed)
            by_term, by_node = folded(at_end, lambdas), found[start : start + nodes, end]
            by_node[:first] = np.where(is_root[:, None], by_term[:first], pinned.pairs[:first, end])
            by_node[first:] = LOGS.plus(quiet + log(at_end[first:, 0]), fired + log(at_end[first:, 1]))
            by_node[lone] = by_term[first + arrays.first_links[lone]]
        by_link = folded(pairs, np.full_like(lambdas, end))[first:]
        found[2 * nodes :, end] = np.where(is_coupled[arrays.link_nodes], pinned.lambdas[:, end], by_link)
    pin_steps(arrays, folding.evidence.marks, values, pinned.tables, found)
    found[~arrays.is_parameter] = 0
    return found
