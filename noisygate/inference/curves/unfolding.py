"""From the weights with each factor pinned to those with each parameter pinned, undoing the folding."""

import numpy as np

from noisygate.inference.arithmetic import LOGS, Floats, LogProduct, log
from noisygate.inference.factors import Factors, Pinned
from noisygate.inference.folding import Folding, sum_by_skill, term_skills
from noisygate.inference.tallies import pin_steps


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
