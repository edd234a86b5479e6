"""Variable elimination, for components whose tables stay narrow.

Each skill has a bucket, which multiplies the tables that mention the skill and sums the skill out. The
backward pass finds each table's outside, or backward message: the total weight of everything else, for each
of its entries. As in Shenoy and Shafer's scheme it never divides, so it is right where entries are 0.

The order is greedy, by minimum degree or minimum fill. Both give up early, so that planning is always quick.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Arithmetic, Floats, Ints, without_underflow
from noisygate.inference.arrays import Arrays
from noisygate.inference.exact.tables import gate_tables
from noisygate.inference.factors import Component, Cost, Factors, Pinned, members

# A second, slower ordering pays for itself once the tables have this many entries per skill.
_WORTH_REORDERING = 12_000
# No table over more skills than this fits in memory.
_WIDEST = 24
_DIGITS = [1 << axis for axis in range(_WIDEST)]
_LAST_FEW = 64


class Bucket(NamedTuple):
    tables: list[int]
    """Its skill's weight, its couplings, then its messages. Tables are numbered by kind in the same order."""
    shapes: list[tuple[int, ...]]
    """Each table has an axis for every skill of the bucket, in the order of elimination, then the cases."""
    messages: int


@dataclass(frozen=True, eq=False)
class Elimination:
    component: Component
    """Its skills are in the order of elimination."""
    cost: Cost
    buckets: list[Bucket]

    def log_joint(self, factors: Factors) -> Floats:
        return without_underflow(partial(self._log_joint, factors))

    def pinned(self, factors: Factors) -> Pinned:
        return without_underflow(partial(self._pinned, factors))

    def _log_joint(self, factors: Factors, arithmetic: Arithmetic) -> Floats:
        # Any table times its outside is the joint weight of its skills, so each bucket's last will do.
        joint, halves = np.empty(factors.log_weights.shape), (2, -1, factors.count)
        for skill, number, table, outside in self._outsides(factors, arithmetic, every_table=False):
            if number == self.buckets[skill].tables[-1]:
                joint[skill] = arithmetic.total(arithmetic.times(table, outside).reshape(halves), axis=1)
        return arithmetic.to_log(joint)

    def _pinned(self, factors: Factors, arithmetic: Arithmetic) -> Pinned:
        skills = len(self.buckets)
        outsides = {
            number: outside.reshape(-1, factors.count)
            for _, number, _, outside in self._outsides(factors, arithmetic, every_table=True)
            if number < skills + len(factors.pairs) + len(self.component.tables)
        }
        pairs, lambdas = (
            np.empty((len(part), 2, factors.count)) for part in (factors.pairs, factors.lambdas)
        )
        for group in gate_tables(self.component):
            outside = np.array([outsides[skills + gate] for gate in group.gates.tolist()])
            pairs[group.gates], lambdas[group.links] = group.pinned(factors, outside, arithmetic)
        weights = np.array([outsides[skill] for skill in range(skills)])
        entries = np.empty((len(factors.log_tables), factors.count))
        for number, table in enumerate(self.component.tables, skills + len(factors.pairs)):
            entries[table.entries] = outsides[number]
        return Pinned(*map(arithmetic.to_log, (weights, pairs, lambdas, entries)))

    def _outsides(
        self, factors: Factors, arithmetic: Arithmetic, every_table: bool
    ) -> Iterator[tuple[int, int, Floats, Floats]]:
        """A bucket, a table's number, the table and its outside: at least for each bucket's last table."""
        times, sum_to = arithmetic.times, arithmetic.sum_to
        tables = [*arithmetic.from_log(factors.log_weights), *self._coupling_tables(factors, arithmetic)]
        first_message, passed = len(tables), []
        for bucket in self.buckets:
            checkpoint()
            pairs = zip(bucket.tables, bucket.shapes, strict=True)
            operands = [tables[number].reshape(shape) for number, shape in pairs]
            products = list(accumulate(operands, times))
            whole = products.pop()
            tables.append(arithmetic.plus(whole[:1], whole[1:]))
            passed.append((operands, products))

        of_messages = {len(tables) - 1: arithmetic.from_log(np.zeros((1, factors.count)))}
        for skill in reversed(range(len(self.buckets))):
            checkpoint()
            bucket, (operands, products) = self.buckets[skill], passed.pop()
            rest = of_messages.pop(first_message + skill).reshape(tables.pop().shape)
            wanted = bucket.tables if every_table else bucket.tables[-max(1, bucket.messages) :]
            for number in reversed(wanted):
                table = operands.pop()
                outside = sum_to(times(rest, products[-1]), table.shape) if products else rest
                yield skill, number, table, outside
                if number >= first_message:
                    of_messages[number] = outside
                if number != wanted[0]:
                    rest = sum_to(times(rest, table), products.pop().shape)

    def _coupling_tables(self, factors: Factors, arithmetic: Arithmetic) -> list[Floats]:
        tables: dict[int, Floats] = {}
        for group in gate_tables(self.component):
            tables.update(zip(group.gates.tolist(), group.tables(factors, arithmetic), strict=True))
        given = [arithmetic.from_log(factors.log_tables[table.entries]) for table in self.component.tables]
        return [tables[gate] for gate in range(len(tables))] + given


def plan_elimination(arrays: Arrays, couplings: Ints) -> Elimination | None:
    """A plan for connected couplings, or None if they are plainly too wide."""
    scopes = [members(arrays, coupling) for coupling in couplings.tolist()]
    coupling_entries = sum([1 << len(scope) for scope in scopes])
    if coupling_entries > 2**_WIDEST:
        return None
    best = greedy_order(MinDegree(scopes))
    if best is None or best[1] > _WORTH_REORDERING * len(best[0]):
        other = greedy_order(MinFill(scopes))
        best = other if best is None or (other and other[1] < best[1]) else best
    if best is None:
        return None
    places = {skill: place for place, skill in enumerate(best[0])}
    buckets, entries = _fill_buckets(
        [sorted([places[skill] for skill in scope]) for scope in scopes], len(places)
    )
    entries += 5 * coupling_entries
    tables = len(scopes) + 4 * len(buckets)
    cost = Cost(tables * timings.ELIMINATION_PER_TABLE, entries * timings.ELIMINATION_PER_ENTRY, entries)
    return Elimination(Component.of(arrays, np.array(best[0]), couplings), cost, buckets)


def _fill_buckets(scopes: list[list[int]], skills: int) -> tuple[list[Bucket], int]:
    """The buckets, and the number of entries in all their running products and messages."""
    scopes = [*([skill] for skill in range(skills)), *scopes]
    held = [[skill] for skill in range(skills)]
    # Couplings among late skills go first, so that a bucket's running product stays small for long.
    for coupling in sorted(range(skills, len(scopes)), key=scopes.__getitem__, reverse=True):
        held[scopes[coupling][0]].append(coupling)
    buckets, entries = [], 0
    for tables, own_tables in zip(held, [len(tables) for tables in held], strict=True):
        seen: set[int] = set()
        for table in tables:
            seen.update(scopes[table])
            entries += 1 << len(seen)
        axes = sorted(seen)
        digit_of = dict(zip(axes, _DIGITS, strict=False)).__getitem__
        shapes = [_shape(len(axes), sum(map(digit_of, scopes[table]))) for table in tables]
        buckets.append(Bucket(tables, shapes, len(tables) - own_tables))
        if len(axes) > 1:
            held[axes[1]].append(len(scopes))
        scopes.append(axes[1:])
        entries += 1 << len(axes)
    return buckets, entries


@lru_cache(maxsize=4096)
def _shape(axes: int, present: int) -> tuple[int, ...]:
    """
    >>> _shape(3, 0b011)
    (2, 2, 1, -1)
    """
    return *(1 + (present >> axis & 1) for axis in range(axes)), -1


class MinDegree:
    """Skills are neighbours if some table holds both. Each skill counts among its own neighbours."""

    def __init__(self, scopes: Sequence[Sequence[int]]) -> None:
        self.neighbours: dict[int, set[int]] = defaultdict(set)
        for scope in scopes:
            for skill in scope:
                self.neighbours[skill].update(scope)

    def score(self, skill: int) -> int:
        return len(self.neighbours[skill])

    def eliminate(self, skill: int) -> Iterable[int]:
        """Remove a skill and tie its neighbours together. Returns the skills to score again."""
        around = self.neighbours.pop(skill)
        around.remove(skill)
        for other in around:
            self.neighbours[other] |= around
            self.neighbours[other].remove(skill)
        return around


class MinFill(MinDegree):
    """Prefers the skill whose elimination makes the fewest new neighbours. Slower, and often better."""

    def __init__(self, scopes: Sequence[Sequence[int]]) -> None:
        super().__init__(scopes)
        # The same sets as binary digits, which intersect several times faster.
        self._masks = {
            skill: sum(1 << other for other in around) for skill, around in self.neighbours.items()
        }

    def score(self, skill: int) -> int:
        around = self.neighbours[skill]
        masks = self._masks
        mask = self._masks[skill]
        if len(around) > _WIDEST:
            return _WIDEST**3 + len(around)
        untied = len(around) ** 2 - sum([(mask & masks[other]).bit_count() for other in around])
        return untied * _WIDEST + len(around)

    def eliminate(self, skill: int) -> Iterable[int]:
        around, mask = super().eliminate(skill), self._masks.pop(skill)
        for other in around:
            self._masks[other] = (self._masks[other] | mask) ^ (1 << skill)
        # More distant skills change their scores too, which is worth following only among the last few.
        return self.neighbours if len(self.neighbours) <= _LAST_FEW else around


def greedy_order(graph: MinDegree) -> tuple[list[int], int] | None:
    """The order, lowest score first, and the total size of its tables. None if one would be too wide.

    >>> greedy_order(MinDegree([[0, 1], [0, 2], [0, 3]]))
    ([1, 2, 0, 3], 14)
    """
    scores = {skill: graph.score(skill) for skill in graph.neighbours}
    queue = sorted((points, skill) for skill, points in scores.items())
    order: list[int] = []
    entries = 0
    while True:
        checkpoint()
        points, skill = heapq.heappop(queue)
        if scores.get(skill) != points:
            continue
        width = len(graph.neighbours[skill])
        if width > _WIDEST:
            return None
        if width == len(scores):
            # All that is left shares one table, so the rest of the order changes no sizes.
            return [*order, skill, *sorted(scores.keys() - {skill})], entries + (2 << width) - 2
        order.append(skill)
        entries += 1 << width
        del scores[skill]
        for other in graph.eliminate(skill):
            if (points := graph.score(other)) != scores[other]:
                scores[other] = points
                heapq.heappush(queue, (points, other))
