"""What the user is told about a reading.

A doubt is whatever can change a verdict. It is shown with the results, and nothing else is. Notes say how the
file was understood, for those who want to know.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from noisygate.formats.answers.attempts import order_columns
from noisygate.formats.answers.keys import corrections_to_key
from noisygate.formats.answers.mark_readers import MarkReader
from noisygate.formats.answers.roles import ATTEMPTS, BLANKS, Role, RowRole
from noisygate.formats.answers.scales import Scale
from noisygate.formats.answers.spellings import RIGHT, WRONG, Mark, is_truth
from noisygate.formats.answers.summary_rows import TOPS_ALL
from noisygate.formats.choices import Way
from noisygate.formats.messages import Mentions, excerpt, excerpts, listed
from noisygate.formats.tables.cells import folded
from noisygate.formats.tables.numbering import numbered
from noisygate.formats.tables.roles import column_range, is_run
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
_ROWS = {
    RowRole.KEY: "Taken as the key, and not as a learner",
    RowRole.FULL: "Taken as the full marks, and not as a learner",
    RowRole.UNUSED: "Left out as totals or headings",
}
_WAYS = {"position": "position", "number": "number", "id": "id and not by label"}


class Doubt(NamedTuple):
    """`ways` are the other readings. A convention is no sign of a misreading, only a choice."""

    text: str
    ways: Sequence[Way] = ()
    is_convention: bool = False


def doubts(reader: MarkReader, scales: Sequence[Scale]) -> Iterator[Doubt]:
    """The gravest come first."""
    yield from _totals(reader)
    yield from _rows(reader)
    yield from _questions(reader, scales)
    yield from _marks(reader, scales)
    yield from _key(reader, scales)
    yield from map(Doubt, reader.warnings.notes())
    yield from _attempts(reader)
    yield from _blanks(reader)


def _totals(reader: MarkReader) -> Iterator[Doubt]:
    layout, check = reader.layout, reader.totals
    if not check.found or not (check.missed or check.is_contradicted):
        return
    table, column = layout.table, check.found.column
    whose = f" for {listed(check.examples, check.missed)}" if check.missed else " for most learners"
    text = f"The marks as read do not give the total in {table.headed(column)}{whose}."
    if changes := corrections_to_key(layout):
        answers = [f"{excerpt(answer)} for {layout.names.label(each)}" for each, answer in changes.items()]
        text += f" They would if the key had {listed(answers)}."
    elif layout.having(Role.RESPONSE):
        text += " Answers that differ from the key may have earned marks."
    other = Way("role", f"{table.column_place(column)}={Role.UNUSED}", "It is the total of something else")
    yield Doubt(text, [other] if check.is_contradicted else [])


def _rows(reader: MarkReader) -> Iterator[Doubt]:
    layout, table = reader.layout, reader.layout.table
    rows = [row for row in (*table.top, *layout.further) if row.number in layout.doubted]
    has_responses = bool(layout.having(Role.RESPONSE))
    for row in rows[:_MOST_ROWS]:
        place, reason = layout.place_of(row), layout.doubted[row.number]
        if row.number in layout.rows:
            text, roles = f"Check {place}, which is not scored, since it {reason}.", [RowRole.LEARNER]
        else:
            text = f"Check {place}, which counts as a learner but {reason}."
            roles = [RowRole.LEARNER, RowRole.UNUSED]
            roles += [RowRole.FULL] if reason == TOPS_ALL and not has_responses else []
        values = {role: f"{table.row_place(row.number)}={role.replace(' ', '-')}" for role in roles}
        yield Doubt(text, [Way("role", value, _ROW_WAYS[role]) for role, value in values.items()])
    if more := listed(list(map(layout.place_of, rows[_MOST_ROWS:]))):
        yield Doubt(f"Check also whether these are learners: {more}.")


def _questions(reader: MarkReader, scales: Sequence[Scale]) -> Iterator[Doubt]:
    layout, model, table = reader.layout, reader.layout.names.model, reader.layout.table
    present = {scale.question for scale in scales}
    present |= {whole.id for question in present if (whole := model.graded_with(question))}
    if absent := excerpts(item.label for item in model.items if item.id not in present):
        columns = [] if layout.is_log else sorted(set(layout.unmatched()) - layout.chosen.columns.keys())
        names = excerpts(
            reader.unmatched + [table.header.cell(at) or table.column_name(at) for at in columns]
        )
        others = f" Left out, as no question is called so: {names}." if names else ""
        yield Doubt(f"Not in the table, so taken as not asked: {absent}.{others}", is_convention=not names)
    if pairs := listed(list(_matched_oddly(reader))):
        yield Doubt(f"Check these, which match an id but not the question's number or place: {pairs}.")
    if varying := table.listing(layout.matched.varying):
        yield Doubt(
            f"Learners had different versions, which were taken as the same questions: see {varying}."
        )


def _matched_oddly(reader: MarkReader) -> Iterator[str]:
    """An id such as q2 tells when a question was drawn. It may since have been renumbered or moved."""
    names, by_id = reader.layout.names, []
    for item in () if reader.layout.options.match else names.model.items:
        if item.id in reader.matches and item.label != item.id and numbered(item.id).is_question:
            way = reader.matches[item.id][1].way
            if way == "id" or (way == "number" and not numbered(item.label).is_question):
                by_id.append(item.id)
    in_order = sorted(by_id, key=lambda each: [part.zfill(9) for part in numbered(each).number])
    for question, usual in zip(by_id, in_order, strict=True):
        name, match = reader.matches[question]
        if question != usual or names.rival(match) is not None:
            yield f"{excerpt(name)} is {names.label(question)}"


def _marks(reader: MarkReader, scales: Sequence[Scale]) -> Iterator[Doubt]:
    layout, cells = reader.layout, reader.layout.cells()
    if guessed := [each.out_of for each in scales if each.is_guessed]:
        yield Doubt(f"The file states no full marks, so the best mark stands in for them: {listed(guessed)}.")
    beyond = [
        each
        for each in scales
        if any(not 0 <= mark.points <= (mark.full or each.full) for mark in each.shares)
    ]
    if questions := listed([each.out_of for each in beyond]):
        yield Doubt(f"Marks above the full marks count as full, and those below 0 as none: see {questions}.")
    ones = {Mark(WRONG.points), Mark(RIGHT.points)}
    if low := [excerpt(each.label) for each in scales if each.steps > 1 and each.shares.keys() == ones]:
        yield Doubt(f"A 1 was read as one mark, and not as right, for {listed(low)}.")
    adds_up = reader.totals.checked > 0 and not reader.totals.missed
    inferred = [at for at in layout.having(Role.MARKS) if at in layout.inferred and not adds_up]
    if word := next((cell for at in inferred for cell in cells[at] if is_truth(cell)), ""):
        role = f"{column_range(layout.table, inferred)}={Role.RESPONSE}"
        way = Way("role", role, "They are what learners chose")
        text = f"Words such as {excerpt(word)} were read as right or wrong, and not as responses."
        yield Doubt(text, [way] if is_run(inferred) else [])
    if letter := next((marker.absence for marker in reader.markers if marker.absence), ""):
        yield Doubt(f"{excerpt(letter)} among the marks was read as absent.", is_convention=True)


def _key(reader: MarkReader, scales: Sequence[Scale]) -> Iterator[Doubt]:
    keyed = [pair for pair in zip(scales, reader.markers, strict=True) if Role.MARKS not in pair[1].roles]
    if reader.layout.is_key_deduced:
        key = excerpts(marker.key for _, marker in keyed)
        text = f"The key was worked out from the learners' totals, and gives them all: {key}."
        yield Doubt(text, is_convention=True)
    if missed := excerpts(scale.label for scale, _ in keyed if list(scale.shares) == [WRONG]):
        yield Doubt(f"Check the key, since nobody gave its answer to {missed}.")
    unsure = [(*marker.unsure, scale.label) for scale, marker in keyed if marker.unsure]
    if cases := listed(["{} against {} for {}".format(*map(excerpt, each)) for each in unsure]):
        sign = "comma" if reader.markers[0].decimal_mark == "." else "point"
        yield Doubt(
            f"A {sign} before three digits was read as marking thousands, which decides {cases}. "
            "To be sure, write that key without it, as in 2000 or 2.5."
        )


def _attempts(reader: MarkReader) -> Iterator[Doubt]:
    if not reader.repeated:
        return
    rule = reader.layout.options.attempt or ("first" if reader.layout.oriented.rows == "answers" else "all")
    if unordered := excerpts(reader.unordered):
        yield Doubt(
            f"The times do not say which attempt came first, so the order of the rows decides: {unordered}."
        )
    names = listed([excerpt(name) for name in list(reader.repeated)[:3]], len(reader.repeated))
    ways = [Way("attempt", value, words) for value, words in ATTEMPTS.items() if value != rule]
    is_convention = rule != "all" or bool(reader.layout.options.attempt)
    yield Doubt(f"Several attempts by {names}: {_ATTEMPTS[rule]}.", ways, is_convention)


def _blanks(reader: MarkReader) -> Iterator[Doubt]:
    """Learners with no answers at all are never counted here."""
    rule = reader.layout.options.blank
    if reader.skips:
        is_wrong = rule != "unasked"
        yield _counted_as(reader.skips, "skipped question", is_wrong, "unasked" if is_wrong else "skipped")
    if reader.blanks:
        other = ("skipped" if reader.skips else "unasked") if rule == "wrong" else "wrong"
        yield _counted_as(reader.blanks, "blank answer", rule == "wrong", other)


def _counted_as(count: int, what: str, is_wrong: bool, other: str) -> Doubt:
    text = f"{counted(count, what)} count{'s' * (count == 1)} as {'wrong' if is_wrong else 'not asked'}."
    return Doubt(text, [Way("blank", other, BLANKS["unasked" if is_wrong else "wrong"])], is_convention=True)


def notes(reader: MarkReader, scales: Sequence[Scale]) -> Iterator[str]:
    layout, table, totals = reader.layout, reader.layout.table, reader.totals
    yield from table.notes
    found = f"Found {counted(reader.learners, 'learner')} and {counted(len(scales), 'question')}."
    if named := table.listing(layout.having(Role.NAME)):
        yield f"{found} The learners' names are in {named}."
    else:
        yield f"{found} The learners have no names, so they go by their place in the file."
    if layout.oriented.rows == "answers":
        used = table.listing(next(iter(layout.sources().values())).values())
        yield f"Each row is one answer, marked by {used}."
    if reader.repeated and (order := table.listing(order_columns(layout))):
        yield f"Attempts are put in order by {order}."
    yield from _other_rows(reader)
    spare = [at for at in layout.left_out() if not (totals.rule and at == totals.column)]
    if names := excerpts(reader.unmatched) if layout.is_log else table.listing(spare):
        yield f"Left out, as no question has this id or label: {names}."
    yield from _loose_matches(reader)
    if totals.found and totals.checked and not totals.missed:
        yield f"The marks add up to each learner's total in {table.headed(totals.found.column)}."
    if partial := [excerpt(each.label) for each in scales if each.needs_pass_mark]:
        percent = 100 * (layout.options.pass_mark or 1)
        yield f"At least {percent:.4g}% of the marks counts as right for {listed(partial)}."
    if scaled := [each.out_of for each in scales if each.steps and each.full != each.steps]:
        yield f"Marks were scaled to the question's steps, and rounded down: {listed(scaled)}."
    yield from reader.mentions.notes()


def _other_rows(reader: MarkReader) -> Iterator[str]:
    layout, table = reader.layout, reader.layout.table
    titles = [row for row in table.above if layout.rows.get(row.number, RowRole.UNUSED) == RowRole.UNUSED]
    yield from table.on_titles(titles)
    shown = {row.number: layout.place_of(row) for row in layout.rows_that_are(*_ROWS)}
    for role, words in _ROWS.items():
        numbers = {number for number, each in layout.rows.items() if each == role}
        numbers -= {row.number for row in titles}
        if places := listed([shown.get(number) or table.row_name(number) for number in sorted(numbers)]):
            yield f"{words}: {places}."


def _loose_matches(reader: MarkReader) -> list[str]:
    found = Mentions()
    for question, (name, match) in reader.matches.items():
        label = reader.layout.names.model.item(question).label
        if match.way in _WAYS and (match.way != "id" or folded(label) != folded(question)):
            found.add(f"Matched by {_WAYS[match.way]}", f"{excerpt(name)} is {excerpt(label)}")
    return found.notes()
