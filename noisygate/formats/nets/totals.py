"""Marks in any order, as a node that adds up the steps. Other tools then take the marks as evidence on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from noisygate.model import Graded

# Each parent doubles a table, so more steps than this are added up in running totals.
_MOST_PARENTS = 6


@dataclass(frozen=True)
class Total:
    name: str
    label: str
    parents: tuple[str, ...]
    parent_states: tuple[tuple[str, ...], ...]
    position: tuple[int, int]

    @property
    def states(self) -> tuple[str, ...]:
        return total_states(sum(len(states) - 1 for states in self.parent_states))

    def results(self) -> list[int]:
        """The marks for each combination of the parents' states. The last parent runs fastest."""
        return list(map(sum, product(*(map(_worth, states) for states in self.parent_states))))

    def table(self) -> list[str]:
        scores = range(len(self.states))
        rows = [" ".join(str(float(score == marks)) for score in scores) for marks in scores]
        return [rows[marks] for marks in self.results()]


def total_states(most: int) -> tuple[str, ...]:
    return tuple(f"marks_{marks}" for marks in range(most + 1))


def is_total(states: Sequence[str]) -> bool:
    return len(states) > 1 and tuple(states) == total_states(len(states) - 1)


def stages(graded: Graded) -> Iterator[slice]:
    """The steps that each running total adds. The last total is the question's own."""
    count = len(graded.steps)
    starts = [0, *range(_MOST_PARENTS, count, _MOST_PARENTS - 1)]
    return map(slice, starts, [*starts[1:], count])


def _worth(state: str) -> int:
    return int(state.removeprefix("marks_")) if state.startswith("marks_") else int(state == "right")
