"""Timing, and writing what was measured into the docs."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from threadpoolctl import threadpool_limits

from noisygate import Model

_T = TypeVar("_T")
Row = Sequence[str]
Table = Callable[[], Iterator[Row]]
_DOCS = Path(__file__).parents[1] / "docs"


def timed(call: Callable[[], _T]) -> tuple[float, _T]:
    """By the wall clock, so leave the machine alone meanwhile."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def shown(seconds: float) -> str:
    unit, size = ("s", 1) if seconds >= 0.9995 else ("ms", 1e-3) if seconds >= 1e-4 else ("µs", 1e-6)
    return f"{seconds / size:.3g} {unit}"


def titled(name: str, model: Model) -> str:
    return f"{name}, {len(model.reported_skills):,} × {len(model.questions):,}"


def publish(page: str, tables: Sequence[Table], only: Sequence[str] = ()) -> None:
    """Print each table, and put it below the line `<!-- its function's name -->` on a page of the docs.

    Nothing else on the page changes. With `only`, just the tables of those names are measured.
    """
    path, by_name = _DOCS / page, {table.__name__: table for table in tables}
    for name in only or by_name:
        if name not in by_name:
            raise SystemExit(f"There is no table {name!r}. Choose from: {', '.join(by_name)}.")
        if path.read_text(encoding="utf-8").count(f"<!-- {name} -->\n") != 1:
            raise SystemExit(f"docs/{page} must have the line <!-- {name} --> once, above that table.")
    for name in only or by_name:
        marker, lines = f"<!-- {name} -->\n", list[str]()
        print(f"\n{marker}", end="")
        with threadpool_limits(1):
            for row in by_name[name]():
                lines.append(f"| {' | '.join(row)} |\n" + ("" if lines else f"|{'---|' * len(row)}\n"))
                print(lines[-1], end="", flush=True)
        before, after = path.read_text(encoding="utf-8").split(marker)
        rest = re.sub(r"\A\n?(\|.*\n)+", "", after)
        path.write_text(before + marker + "".join(lines) + rest, encoding="utf-8")
