"""The weight of lacking and having a skill at every position of some switches, all in one pass."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from noisygate import timings
from noisygate.analysis.bounds.clusters import Answer, Switch
from noisygate.analysis.bounds.contraction import Plan, Table, contract, plan
from noisygate.analysis.bounds.independent import IndependentCluster
from noisygate.checkpoints import checkpoint
from noisygate.inference import Floats, chance_fired
from noisygate.model import Parameter, Prior

# A wider gate becomes a chain of pieces, so that its cost is linear in its links.
_LINKS_PER_PIECE = 4
# No cell is above 1, so digits lost to underflow cannot show in a total above this.
_SAFE_TOTAL = 1e-250
_MOST_CELLS = 60_000_000


@dataclass(frozen=True)
class CornerTable:
    """A computation that is planned, so that its cost is known, but not yet run."""

    log_tables: list[Table]
    order: Plan
    kept: tuple[Hashable, ...]
    building_seconds: float

    @property
    def seconds(self) -> float:
        """The estimated time to build and run it, which is infinite if it would not fit in memory."""
        if self.order.cells > _MOST_CELLS:
            return np.inf
        return self.building_seconds + self.order.cells * timings.CORNERS_PER_CELL

    def weights(self) -> Floats | None:
        """Indexed by (lacks, has), then by each switch's position. Both are 0 at an impossible corner.

        None where the answers are too unlikely at some corner for floating point.
        """
        weights = self._contract([np.exp(_below_zero(table.cells)) for table in self.log_tables])
        doubtful = weights.sum(axis=0) < _SAFE_TOTAL
        if doubtful.any():
            ways = self._contract([np.isfinite(table.cells).astype(float) for table in self.log_tables])
            if ways.sum(axis=0)[doubtful].any():
                return None
        return weights

    def _contract(self, cells: list[Floats]) -> Floats:
        tables = [Table(table.axes, part) for table, part in zip(self.log_tables, cells, strict=True)]
        return contract(tables, self.order, self.kept)


def building_seconds(cluster: IndependentCluster) -> float:
    """The estimated time of `corner_table` itself."""
    variables = len(cluster.folded) + sum(len(one.skills) // _LINKS_PER_PIECE for one in cluster.coupling)
    return (
        len(cluster.values) * timings.CORNERS_PER_PARAMETER
        + variables**2 * timings.CORNERS_PER_PAIR_OF_SKILLS
    )


def corner_table(cluster: IndependentCluster, skill: str, switches: Sequence[Switch]) -> CornerTable:
    """Skills are axes by their id, and switches by their index."""
    positions = {parameter: index for index, switch in enumerate(switches) for parameter in switch}
    choices = {parameter: pair for switch in switches for parameter, pair in switch.items()}
    builder = _Builder(cluster, positions, choices)
    tables = [builder.own_table(member) for member in cluster.skills]
    with np.errstate(divide="ignore"):
        tables += [piece for answer in cluster.coupling for piece in builder.answer_tables(answer)]
    unused = set(range(len(switches))).difference(*(table.axes for table in tables))
    tables += [Table((index,), np.zeros(2)) for index in sorted(unused)]
    kept = (skill, *range(len(switches)))
    return CornerTable(tables, plan((table.axes for table in tables), kept), kept, building_seconds(cluster))


def _below_zero(logs: Floats) -> Floats:
    top = logs.max()
    return logs - top if np.isfinite(top) else logs


@dataclass(frozen=True)
class _Builder:
    cluster: IndependentCluster
    switch_of: dict[Parameter, int]
    choices: Switch

    def own_table(self, skill: str) -> Table:
        parameters: list[Parameter] = [Prior(skill)]
        for answer in self.cluster.folded[skill]:
            parameters += [answer.link(skill)] if answer.distinguished else [answer.link(skill), answer.leak]
        switches = self._switches(parameters)
        changes = {parameter: self._value(parameter, switches) for parameter in parameters}
        return Table((skill, *switches), self.cluster.log_weights(skill, changes))

    def answer_tables(self, answer: Answer) -> Iterator[Table]:
        """Between two pieces runs a variable: whether the leak or a link so far explains the answer."""
        starts = range(0, len(answer.skills), _LINKS_PER_PIECE)
        for start in starts:
            checkpoint()
            piece = self._piece(answer, answer.skills[start : start + _LINKS_PER_PIECE], start == 0)
            silent, explained = piece.cells, np.log(chance_fired(piece.cells))
            steps = np.array([[silent, explained], [np.full_like(silent, -np.inf), np.zeros_like(silent)]])
            axes = ((answer.question.id, start), (answer.question.id, start + _LINKS_PER_PIECE), *piece.axes)
            if start == starts[-1]:
                steps, axes = steps[:, 1], (axes[0], *axes[2:])
            yield Table(axes[1:], steps[0]) if start == 0 else Table(axes, steps)

    def _piece(self, answer: Answer, skills: Sequence[str], with_leak: bool) -> Table:
        """The log chance that none of these links, nor the leak, explains the answer."""
        links = [answer.link(skill) for skill in skills]
        axes = (*skills, *self._switches([answer.leak, *links] if with_leak else links))
        silent = np.zeros((2,) * len(axes))
        if with_leak:
            silent += np.log1p(-self._value(answer.leak, axes))
        applies = (False, True) if answer.question.gate == "or" else (True, False)
        for link in links:
            silent += np.where(_along(applies, link.skill, axes), np.log(self._value(link, axes)), 0)
        return Table(axes, silent)

    def _switches(self, parameters: Sequence[Parameter]) -> tuple[int, ...]:
        return tuple(sorted({self.switch_of[each] for each in parameters if each in self.switch_of}))

    def _value(self, parameter: Parameter, axes: tuple[Hashable, ...]) -> Floats:
        if parameter in self.switch_of:
            return _along(self.choices[parameter], self.switch_of[parameter], axes)
        return np.asarray(self.cluster.values[parameter])


def _along(pair: tuple[float, float], axis: Hashable, axes: tuple[Hashable, ...]) -> Floats:
    return np.reshape(pair, [2 if each == axis else 1 for each in axes])
