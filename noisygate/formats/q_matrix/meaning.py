"""What the cells of a Q-matrix mean: marks, λ or importance. Where the sheet does not say, ask."""

from dataclasses import dataclass

from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError, check_choice
from noisygate.formats.messages import excerpt
from noisygate.formats.q_matrix.settings import is_blank, is_share, is_tick, leading_number, read_setting
from noisygate.formats.tables.cells import number
from noisygate.model import Setting, defaults

CELLS = {
    "importance": "Importance: a higher number means that the skill matters more",
    "lambda": "λ (lambda): a higher number means that the skill matters less",
}
ZEROS = {"no-link": "The skill has no bearing on the question", "decisive": "λ is 0: the skill is decisive"}
_DEFAULT_LINK = Setting.default(defaults.LAMBDA)


@dataclass(frozen=True)
class Meaning:
    """`cells` is "marks" or a key of CELLS. A number in `no_link` stands for the absence of a link."""

    cells: str
    no_link: tuple[int, ...]
    note: str
    tick: str | None = None
    """The table's own sign for a link, where it has just one."""

    def link(self, cell: str) -> Setting | None:
        """The λ that a cell gives, or None for no link."""
        if not cell or is_blank(cell) or number(cell) in self.no_link:
            return None
        if is_tick(cell) or cell == self.tick or (self.cells == "marks" and number(cell) == 1):
            return _DEFAULT_LINK
        if leading_number(cell) is None:
            raise FormatError(
                f"{excerpt(cell)} is not understood; write 1 or x for a link, 0 or nothing for none, "
                "or a number between 0 and 1"
            )
        return read_setting(cell, complement=self.cells == "importance")


def find_meaning(texts: list[str], declared: str | None, cells: str | None, zeros: str | None) -> Meaning:
    """`texts` are those of the cells where a link could be."""
    check_choice("cells", cells, CELLS)
    check_choice("zeros", zeros, ZEROS)
    if declared:
        if cells not in (None, declared):
            raise FormatError(
                f"the sheet says that its cells are {declared}, so they cannot be read as {cells}"
            )
        no_link = (0,) if declared == "importance" else ()
        return Meaning(declared, no_link, f"The sheet says that its numbers are {declared}.")
    shares = [text for text in texts if is_share(text)]
    if not shares:
        note = (
            "The cells only mark which links exist, so each link has a default importance until you set it."
        )
        signs = [text for text in texts if text]
        is_one_sign = len(signs) == 1 < len(texts) and leading_number(signs[0]) is None
        return Meaning("marks", (0,), note, signs[0] if is_one_sign else None)
    if cells is None:
        question = f"The table has numbers such as {excerpt(shares[0])}. What do they measure?"
        raise ChoiceNeededError("cells", question, CELLS)
    if cells == "importance":
        return Meaning(cells, (0,), "The numbers were read as importance; 0 or nothing means no link.")
    numbers = set(map(number, texts))
    # With neither blanks nor ones, 0 may be the sheet's way to say "no link": the opposite of λ = 0.
    if zeros is None and 0 in numbers and 1 not in numbers and not any(map(is_blank, texts)):
        raise ChoiceNeededError("zeros", "No cell is blank, and some are 0. What does 0 mean?", ZEROS)
    if zeros == "no-link":
        return Meaning(cells, (0, 1), "The numbers were read as λ; 0, 1 or nothing means no link.")
    return Meaning(
        cells, (1,), "The numbers were read as λ; 1 or nothing means no link, and 0 a decisive one."
    )
