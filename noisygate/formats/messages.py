"""Short, bounded wording for notes and problems, however large the file."""

from collections.abc import Iterable, Sequence

from noisygate.errors import FormatError
from noisygate.model.words import quoted

_LONGEST_EXCERPT = 60
_MOST_LISTED = 8
_MOST_PROBLEMS = 20


def excerpt(text: str) -> str:
    """Text from a file, in quotes, on one line and cut short where it is long."""
    line = " ".join(text[: 10 * _LONGEST_EXCERPT].split())
    return quoted(line if len(line) <= _LONGEST_EXCERPT else line[: _LONGEST_EXCERPT - 1] + "…")


def listed(names: Sequence[str], total: int | None = None) -> str:
    """`total` is how many there are in all, where `names` holds only the first.

    >>> listed(["a", "b", "c"]), listed(["a", "b"], total=1002)
    ('a, b and c', 'a, b and 1,000 more')
    """
    shown = list(names[:_MOST_LISTED])
    if more := (total or len(names)) - len(shown):
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def excerpts(texts: Iterable[str]) -> str:
    """
    >>> excerpts(["a", "b"])
    '“a” and “b”'
    """
    return listed([excerpt(text) for text in texts])


class Mentions:
    """Things to name in one note. It keeps the first few of each kind and counts the rest."""

    def __init__(self) -> None:
        self._first: dict[str, list[str]] = {}
        self._totals: dict[str, int] = {}

    def add(self, heading: str, name: str) -> None:
        self._totals[heading] = self._totals.get(heading, 0) + 1
        if self._totals[heading] <= _MOST_LISTED:
            self._first.setdefault(heading, []).append(name)

    def notes(self) -> list[str]:
        return [
            f"{heading}: {listed(self._first[heading], total)}." for heading, total in self._totals.items()
        ]


class Problems:
    """Faults to report together. It raises by itself once there are more than anyone would read."""

    def __init__(self) -> None:
        self._found: list[str] = []

    def add(self, place: str, complaint: str) -> None:
        if len(self._found) == _MOST_PROBLEMS:
            self._found.append(f"there are more problems, from {place} on")
            self.raise_any()
        self._found.append(f"{place}: {complaint}")

    def raise_any(self) -> None:
        if self._found:
            raise FormatError("\n".join(self._found))
