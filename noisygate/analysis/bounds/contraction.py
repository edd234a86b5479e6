"""Multiply tables over yes/no variables, and sum out some of the variables but keep the others.

Inference sums out every variable. Here the switches stay, so that one pass prices all their positions.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from noisygate.checkpoints import checkpoint
from noisygate.inference import Floats

Axes = tuple[Hashable, ...]


@dataclass(frozen=True)
class Table:
    axes: Axes
    cells: Floats


@dataclass(frozen=True)
class Step:
    """Replace two tables by their product, summed over `summed`. The product takes the next index."""

    left: int
    right: int
    summed: frozenset[Hashable]


@dataclass(frozen=True)
class Plan:
    steps: list[Step]
    cells: int
    """The cells of all the products: a measure of both time and memory."""


def plan(scopes: Iterable[Axes], kept: Iterable[Hashable]) -> Plan:
    """A cheap order of products, chosen greedily. Each variable to sum out is in two tables or more."""
    live = {index: frozenset(scope) for index, scope in enumerate(scopes)}
    kept, count = set(kept), len(live)
    steps: list[Step] = []
    sizes: list[int] = []
    holders: dict[Hashable, set[int]] = {}
    for index, scope in live.items():
        # A fixed order breaks ties the same way in every process.
        for axis in sorted(scope - kept, key=repr):
            holders.setdefault(axis, set()).add(index)

    def merge(group: set[int]) -> None:
        while len(group) > 1:
            left = min(group, key=lambda index: len(live[index]))
            right = min(group - {left}, key=lambda index: len(live[index] | live[left]))
            product, pair = count + len(steps), {left, right}
            scope = live.pop(left) | live.pop(right)
            summed = frozenset(axis for axis in scope - kept if holders[axis] <= pair)
            for axis in summed:
                del holders[axis]
            live[product] = scope - summed
            for axis in live[product] - kept:
                holders[axis] = holders[axis] - pair | {product}
            group = group - pair | {product}
            steps.append(Step(left, right, summed))
            sizes.append(2 ** len(live[product]))

    def width(axis: Hashable) -> int:
        return len(frozenset().union(*(live[index] for index in holders[axis])))

    widths = {axis: width(axis) for axis in holders}
    while widths:
        group = holders[min(widths, key=widths.__getitem__)]
        touched = frozenset().union(*(live[index] for index in group)) - kept
        merge(group)
        for axis in touched:
            if axis in holders:
                widths[axis] = width(axis)
            else:
                del widths[axis]
    merge(set(live))
    return Plan(steps, sum(sizes))


def contract(tables: Sequence[Table], order: Plan, kept: Axes) -> Floats:
    """The result, with an axis for each of `kept`, in that order."""
    live = dict(enumerate(tables))
    for index, step in enumerate(order.steps, len(tables)):
        checkpoint()
        live[index] = _product(live.pop(step.left), live.pop(step.right), step.summed)
    (result,) = live.values()
    return result.cells.transpose([result.axes.index(axis) for axis in kept])


def _product(left: Table, right: Table, summed: frozenset[Hashable]) -> Table:
    """As a stack of matrix products, which is many times faster than broadcasting over short axes."""
    inner = [axis for axis in right.axes if axis in summed]
    shared = [axis for axis in right.axes if axis in left.axes and axis not in summed]
    rows = [axis for axis in left.axes if axis not in right.axes]
    columns = [axis for axis in right.axes if axis not in left.axes]
    first = _stacked(left, shared, rows, inner)
    second = _stacked(right, shared, inner, columns)
    axes = (*shared, *rows, *columns)
    return Table(axes, (first @ second if inner else first * second).reshape((2,) * len(axes)))


def _stacked(table: Table, *groups: list[Hashable]) -> Floats:
    order = [table.axes.index(axis) for group in groups for axis in group]
    return table.cells.transpose(order).reshape([2 ** len(group) for group in groups])
