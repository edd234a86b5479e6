"""How a file was understood, for those who want to know. What may change a verdict is in `doubts`."""

from collections.abc import Iterator, Sequence

from noisygate.formats.answers.attempts import order_columns
from noisygate.formats.answers.passes import Pass
from noisygate.formats.answers.roles import Role, RowRole
from noisygate.formats.answers.scales import Scale
from noisygate.formats.messages import Mentions, excerpt, listed
from noisygate.formats.tables.cells import folded
from noisygate.model.words import counted

_ROWS = {
    RowRole.KEY: "Taken as the key, and not as a learner",
    RowRole.FULL: "Taken as the full marks, and not as a learner",
    RowRole.UNUSED: "Left out as totals or headings",
}
_WAYS = {"position": "position", "number": "number", "id": "id and not by label"}


def notes(done: Pass, scales: Sequence[Scale]) -> Iterator[str]:
    layout, table, totals = done.layout, done.layout.table, done.totals
    yield from table.notes
    named = listed([table.headed(at) for at in layout.having(Role.NAME)])
    yield f"Found {counted(done.learners, 'learner')} and {counted(len(scales), 'question')}. " + (
        f"The learners' names are in {named}."
        if named
        else "The learners have no names, so they go by their place in the file."
    )
    if layout.frame.rows == "answers":
        used = listed([table.headed(at) for at in next(iter(layout.sources().values())).values()])
        yield f"Each row is one answer, marked by {used}."
    if done.repeated and (order := listed([table.headed(at) for at in order_columns(layout)])):
        yield f"Attempts are put in order by {order}."
    yield from _rows(done)
    spare = [
        at for at in layout.left_out() if not (totals.rule and totals.found and at == totals.found.column)
    ]
    if names := listed(list(map(excerpt, done.unmatched) if layout.is_log else map(table.headed, spare))):
        yield f"Left out, as no question has this id or label: {names}."
    yield from _loose_matches(done)
    if totals.found and totals.checked and not totals.missed:
        yield f"The marks add up to each learner's total in {table.headed(totals.found.column)}."
    if partial := [excerpt(each.label) for each in scales if each.needs_pass_mark]:
        percent = 100 * (layout.options.pass_mark or 1)
        yield f"At least {percent:.4g}% of the marks counts as right for {listed(partial)}."
    if scaled := [each.out_of for each in scales if each.steps and each.full != each.steps]:
        yield f"Marks were scaled to the question's steps, and rounded down: {listed(scaled)}."
    yield from done.mentions.notes()


def _rows(done: Pass) -> Iterator[str]:
    layout, table = done.layout, done.layout.table
    titles = [row for row in table.above if layout.rows.get(row.number, RowRole.UNUSED) == RowRole.UNUSED]
    yield from table.on_titles(titles)
    shown = {row.number: layout.place_of(row) for row in layout.rows_that_are(*_ROWS)}
    for role, words in _ROWS.items():
        numbers = {number for number, each in layout.rows.items() if each == role} - {
            row.number for row in titles
        }
        if places := listed([shown.get(number) or table.row_name(number) for number in sorted(numbers)]):
            yield f"{words}: {places}."


def _loose_matches(done: Pass) -> list[str]:
    found = Mentions()
    for question, (name, match) in done.matches.items():
        label = done.layout.names.model.item(question).label
        if match.way in _WAYS and (match.way != "id" or folded(label) != folded(question)):
            found.add(f"Matched by {_WAYS[match.way]}", f"{excerpt(name)} is {excerpt(label)}")
    return found.notes()
