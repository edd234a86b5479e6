"""Messages and progress, on standard error. Names from files are shown as text and never obeyed."""

import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from noisygate.formats.choices import ChoiceNeededError, Way

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    r"""Text with the codes that would steer a terminal spelt out. Line breaks stay.

    >>> printable("a\x1b[2J")
    'a\\x1b[2J'
    """
    return _CONTROLS.sub(lambda code: code[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def report_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"note: {note}")


def report_warning(text: str, ways: Sequence[Way] = (), kind: str = "warning") -> None:
    say(f"{kind}: {text}")
    _show_ways(ways)


def report_error(error: Exception) -> None:
    for line in str(error).split("\n"):
        say(f"error: {line}")
    if isinstance(error, ChoiceNeededError) and error.ways:
        say("Run the command again with one of:")
        _show_ways(error.ways)


def _show_ways(ways: Sequence[Way]) -> None:
    flags = {
        f"--{option.replace('_', '-')} {value and shlex.quote(value)}": "" if words == value else words
        for option, value, words in ways
    }
    width = max(map(len, flags), default=0)
    for flag, words in flags.items():
        say(f"  {flag:{width}}  {words}".rstrip())


@contextmanager
def progress_bar(title: str, total: int | None, shown: bool = True) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with how many are done. The bar shows only on a terminal."""
    if not (shown and sys.stderr.isatty()):
        yield lambda _done: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.update(task, completed=done)


@contextmanager
def percent_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function for the library's `progress` arguments."""
    with progress_bar(title, total=100) as show:
        yield lambda done, total: show(100 * done // total)
