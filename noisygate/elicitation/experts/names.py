"""Short names that tell experts apart, although their models are often called alike."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count

_LONGEST = 40
_COLLEAGUE = re.compile(r"(?s).* \(([^()]+)\)")


def expert_names(titles: Sequence[str], fallbacks: Sequence[str]) -> list[str]:
    """From the models' names, or where those repeat from `fallbacks`, such as the names of their files.

    >>> expert_names(["Sums", "Sums (Ben)", "Sums", "Sums"], ["mine", "reply", "Cy", "Cy"])
    ['mine', 'Ben', 'Cy', 'Cy 2']
    >>> expert_names(["Sums (year 7)"] * 2 + ["Sums (year 7) (Ben)"] * 2, ["ann", "cy", "reply", "reply"])
    ['ann', 'cy', 'Ben', 'Ben 2']
    """
    uses, names = Counter(titles), list[str]()
    for title, fallback in zip(titles, fallbacks, strict=True):
        is_own, found = uses[title] == 1, _COLLEAGUE.fullmatch(title)
        # Brackets that the first model has too are part of the test's name.
        stated = found[1] if found and (is_own or title != titles[0]) else title if is_own else ""
        name = _plain(stated) or _plain(fallback) or "Expert"
        numbered = (name if number == 1 else f"{name} {number}" for number in count(1))
        names.append(next(each for each in numbered if each not in names))
    return names


def _plain(text: str) -> str:
    words = " ".join(re.sub("[()]", " ", text).split())
    return words if len(words) <= _LONGEST else f"{words[: _LONGEST - 1]}…"
