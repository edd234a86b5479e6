"""Whatever about a reading can change a verdict. It is shown with the results, and nothing else is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from noisygate.formats.answers.faults import span_of
from noisygate.formats.answers.keys import corrections_to_key
from noisygate.formats.answers.passes import Pass
from noisygate.formats.answers.roles import ATTEMPTS, BLANKS, Role, RowRole
from noisygate.formats.answers.scales import Scale
from noisygate.formats.answers.spellings import RIGHT, WRONG, Mark, is_truth
from noisygate.formats.answers.summary_rows import TOPS_ALL
from noisygate.formats.choices import Way
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.numbering import numbered
from noisygate.model.words import counted

_MOST_ROWS = 4
_ROW_WAYS = {
    RowRole.LEARNER: "It is a learner",
    RowRole.KEY: "It is the key",
    RowRole.FULL: "It is the full marks",
    RowRole.UNUSED: "Leave it out",
}
_ATTEMPTS = {
    "first": "only the first counts",
    "last": "only the last counts",
    "all": "each counts as a learner",
}


class Doubt(NamedTuple):
    """`ways` are the other readings. A convention is no sign of a misreading, only a choice."""

    text: str
    ways: Sequence[Way] = ()
    is_convention: bool = False


def doubts(done: Pass, scales: Sequence[Scale]) -> Iterator[Doubt]:
    """The gravest come first."""
    yield from _totals(done)
    yield from _rows(done)
    yield from _questions(done, scales)
    yield from _marks(done, scales)
    yield from _key(done, scales)
    yield from map(Doubt, done.warnings.notes())
    yield from _attempts(done)
    yield from _blanks(done)


def _totals(done: Pass) -> Iterator[Doubt]:
    layout, check = done.layout, done.totals
    if not check.found or not (check.missed or check.is_contradicted):
        return
    table, column = layout.table, check.found.column
    whose = f" for {listed(check.examples, check.missed)}" if check.missed else " for most learners"
    text = f"The marks as read do not give the total in {table.headed(column)}{whose}."
    if changes := corrections_to_key(layout):
        answers = [
            f"{excerpt(answer)} for {excerpt(layout.names.model.item(each).label)}"
            for each, answer in changes.items()
        ]
        text += f" They would if the key had {listed(answers)}."
    elif layout.having(Role.RESPONSE):
        text += " Answers that differ from the key may have earned marks."
    other = Way("role", f"{table.column_place(column)}={Role.UNUSED}", "It is the total of something else")
    yield Doubt(text, [other] if check.is_contradicted else [])


def _rows(done: Pass) -> Iterator[Doubt]:
    layout, table = done.layout, done.layout.table
    rows = [row for row in (*table.top, *layout.further) if row.number in layout.doubted]
    has_responses = bool(layout.having(Role.RESPONSE))
    for row in rows[:_MOST_ROWS]:
        place, reason = layout.place_of(row), layout.doubted[row.number]
        if row.number in layout.rows:
            text, roles = f"Check {place}, which is not scored, since it {reason}.", [RowRole.LEARNER]
        else:
            text = f"Check {place}, which counts as a learner but {reason}."
            roles = [
                RowRole.LEARNER,
                RowRole.UNUSED,
                *([RowRole.FULL] if not has_responses and reason == TOPS_ALL else []),
            ]
        values = {role: f"{table.row_place(row.number)}={role.replace(' ', '-')}" for role in roles}
        yield Doubt(text, [Way("role", value, _ROW_WAYS[role]) for role, value in values.items()])
    if more := listed(list(map(layout.place_of, rows[_MOST_ROWS:]))):
        yield Doubt(f"Check also whether these are learners: {more}.")


def _questions(done: Pass, scales: Sequence[Scale]) -> Iterator[Doubt]:
    layout, model, table = done.layout, done.layout.names.model, done.layout.table
    present = {scale.question for scale in scales}
    present |= {whole.id for question in present if (whole := model.graded_with(question))}
    if absent := listed([excerpt(item.label) for item in model.items if item.id not in present]):
        columns = (
            [] if layout.is_log else [at for at in layout.unmatched() if at not in layout.chosen.columns]
        )
        names = [
            *map(excerpt, done.unmatched),
            *(excerpt(table.header.cell(at) or table.column_name(at)) for at in columns),
        ]
        others = f" Left out, as no question is called so: {listed(names)}." if names else ""
        yield Doubt(f"Not in the table, so taken as not asked: {absent}.{others}", is_convention=not names)
    if pairs := [
        f"{excerpt(name)} is {excerpt(model.item(each).label)}" for each, name in _matched_oddly(done)
    ]:
        yield Doubt(
            f"Check these, which match an id but not the question's number or place: {listed(pairs)}."
        )
    if varying := listed(list(map(table.headed, layout.matched.varying))):
        yield Doubt(
            f"Learners had different versions, which were taken as the same questions: see {varying}."
        )


def _matched_oddly(done: Pass) -> list[tuple[str, str]]:
    """An id such as q2 tells when a question was drawn. It may since have been renumbered or moved."""
    names = done.layout.names
    by_id = [
        item.id
        for item in names.model.items
        if item.id in done.matches and item.label != item.id and numbered(item.id).is_question
        if done.matches[item.id][1].way == "id"
        or (done.matches[item.id][1].way == "number" and not numbered(item.label).is_question)
    ]
    in_order = sorted(by_id, key=lambda each: [part.zfill(9) for part in numbered(each).number])
    return [
        (each, done.matches[each][0])
        for each, usual in zip(by_id, in_order, strict=True)
        if not done.layout.options.match and (each != usual or names.rival(done.matches[each][1]) is not None)
    ]


def _marks(done: Pass, scales: Sequence[Scale]) -> Iterator[Doubt]:
    layout, cells = done.layout, done.layout.cells()
    if guessed := [each.out_of for each in scales if each.is_guessed]:
        yield Doubt(f"The file states no full marks, so the best mark stands in for them: {listed(guessed)}.")
    ones = {Mark(WRONG.points), Mark(RIGHT.points)}
    if low := [excerpt(each.label) for each in scales if each.steps > 1 and each.shares.keys() == ones]:
        yield Doubt(f"A 1 was read as one mark, and not as right, for {listed(low)}.")
    is_proven = done.totals.checked > 0 and not done.totals.missed
    inferred = [at for at in layout.having(Role.MARKS) if at in layout.inferred and not is_proven]
    if word := next((cell for at in inferred for cell in cells[at] if is_truth(cell)), ""):
        way = Way(
            "role",
            f"{span_of(layout.table.column_place, inferred)}={Role.RESPONSE}",
            "They are what learners chose",
        )
        is_run = inferred[-1] - inferred[0] < len(inferred)
        yield Doubt(
            f"Words such as {excerpt(word)} were read as right or wrong, and not as responses.",
            [way] * is_run,
        )
    if letter := next((marker.absence for marker in done.markers if marker.absence), ""):
        yield Doubt(f"{excerpt(letter)} among the marks was read as absent.", is_convention=True)


def _key(done: Pass, scales: Sequence[Scale]) -> Iterator[Doubt]:
    pairs = [
        (scale, marker)
        for scale, marker in zip(scales, done.markers, strict=True)
        if Role.MARKS not in marker.roles
    ]
    if done.layout.is_key_deduced:
        key = listed([excerpt(marker.key) for _, marker in pairs])
        yield Doubt(
            f"The key was worked out from the learners' totals, and gives them all: {key}.",
            is_convention=True,
        )
    if missed := [excerpt(scale.label) for scale, _ in pairs if list(scale.shares) == [WRONG]]:
        yield Doubt(f"Check the key, since nobody gave its answer to {listed(missed)}.")
    if unsure := [(scale, marker) for scale, marker in pairs if marker.unsure]:
        sign = "comma" if unsure[0][1].decimal_mark == "." else "point"
        cases = listed(
            [
                f"{' against '.join(map(excerpt, marker.unsure or ()))} for {excerpt(scale.label)}"
                for scale, marker in unsure
            ]
        )
        yield Doubt(
            f"A {sign} before three digits was read as marking thousands, which decides {cases}. "
            "To be sure, write that key without it, as in 2000 or 2.5."
        )


def _attempts(done: Pass) -> Iterator[Doubt]:
    if not done.repeated:
        return
    rule = done.layout.options.attempt or ("first" if done.layout.frame.rows == "answers" else "all")
    if unordered := listed(list(map(excerpt, done.unordered))):
        yield Doubt(
            f"The times do not say which attempt came first, so the order of the rows decides: {unordered}."
        )
    names = listed([excerpt(name) for name in list(done.repeated)[:3]], len(done.repeated))
    ways = [Way("attempt", value, words) for value, words in ATTEMPTS.items() if value != rule]
    yield Doubt(
        f"Several attempts by {names}: {_ATTEMPTS[rule]}.",
        ways,
        is_convention=rule != "all" or bool(done.layout.options.attempt),
    )


def _blanks(done: Pass) -> Iterator[Doubt]:
    """Learners with no answers at all are never counted here."""
    rule = done.layout.options.blank

    def doubt(count: int, what: str, is_wrong: bool, other: str, words: str) -> Doubt:
        text = f"{counted(count, what)} count{'s' * (count == 1)} as {'wrong' if is_wrong else 'not asked'}."
        return Doubt(text, [Way("blank", other, words)], is_convention=True)

    if done.skips:
        is_wrong = rule != "unasked"
        yield doubt(
            done.skips,
            "skipped question",
            is_wrong,
            "unasked" if is_wrong else "skipped",
            BLANKS["unasked" if is_wrong else "wrong"],
        )
    if done.blanks:
        other = ("skipped" if done.skips else "unasked") if rule == "wrong" else "wrong"
        yield doubt(
            done.blanks,
            "blank answer",
            rule == "wrong",
            other,
            BLANKS["unasked" if rule == "wrong" else "wrong"],
        )
