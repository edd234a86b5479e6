"""Searching, sorting and paging a long list. The macros in templates/macros.html draw its controls."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from noisygate.ui.core.view import View

Item = TypeVar("Item")

_DIGITS = re.compile(r"(\d{1,18})")


class Sort(NamedTuple):
    column: str
    is_descending: bool


@dataclass(frozen=True)
class Listing(Generic[Item]):
    name: str
    items: Sequence[Item]
    search: str
    page: int
    first: int
    """How many matches come before this page."""
    matches: int
    total: int


def listing(
    view: View, name: str, items: Sequence[Item], text_of: Callable[[Item], str], size: int, start_at: int = 0
) -> Listing[Item]:
    """One page of the items that match the list's search. Until it is turned, the page with `start_at`."""
    search = view.searches.get(name, "")
    matches = [item for item in items if holds_words(text_of(item), search)] if search.strip() else items
    page = max(0, min(view.pages.get(name, start_at // size), (len(matches) - 1) // size))
    first = page * size
    return Listing(name, matches[first : first + size], search, page, first, len(matches), len(items))


def in_order(
    items: Sequence[Item], sort: Sort | None, keys: Mapping[str, Callable[[Item], Any]]
) -> Sequence[Item]:
    """Sorted by the key of the chosen column. Ties keep their order, and so does all without a choice."""
    if sort is None or sort.column not in keys:
        return items
    return sorted(items, key=keys[sort.column], reverse=sort.is_descending)


def alphabetically(text: str) -> list[str | int]:
    """
    >>> sorted(["q10", "Q2", "7"], key=alphabetically)
    ['7', 'Q2', 'q10']
    """
    return [int(part) if at % 2 else part for at, part in enumerate(_DIGITS.split(text.casefold()))]


def holds_words(text: str, search: str) -> bool:
    return all(word in text.casefold() for word in search.casefold().split())
