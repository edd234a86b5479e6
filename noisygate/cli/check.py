"""`noisygate check`: a model's weak spots, and how well its test would do."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from noisygate.analysis.review import grouped, review
from noisygate.cli.answers import ReadingOptions, read_class, with_reading_options
from noisygate.cli.fit import findings_on
from noisygate.cli.inputs import ModelArgument, open_model
from noisygate.cli.terminal import one_line, percent_bar
from noisygate.fitting.diagnosis import left_unchecked
from noisygate.model import Model
from noisygate.model.words import counted

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 100
_QUESTIONS_SHOWN = 10


@with_reading_options
def check(
    model_path: ModelArgument,
    reading: ReadingOptions,
    answers_path: Annotated[
        Path | None,
        typer.Argument(metavar="[ANSWERS]", allow_dash=True, help="A class's answers, as for `score`."),
    ] = None,
) -> None:
    """Review a model for weak spots, and simulate how well its test would do.

    With ANSWERS, also check its key and its drawing against a class. Findings are not errors: the exit status
    is 0 for every valid model.
    """
    model = open_model(model_path)
    table = None if answers_path is None else read_class(answers_path, model, reading)
    sizes = {"skill": len(model.reported_skills), "question": len(model.items), "link": model.link_count}
    print(f"{one_line(model.name)}: {', '.join(counted(count, noun) for noun, count in sizes.items())}")
    for line in chain(
        () if table is None else _class_lines(model, table), _review_lines(model), _simulation_lines(model)
    ):
        print(line, flush=True)


def _class_lines(model: Model, table: "pd.DataFrame") -> Iterator[str]:
    yield "\nWhat the class says about the key and the drawing"
    findings, unchecked = findings_on(model, table), left_unchecked(model, table)
    yield from (f"  - {one_line(str(finding))}" for finding in findings)
    if unchecked or not findings:
        yield _paragraph(
            unchecked or "No clear reason to change either. A small class reveals only large faults."
        )


def _review_lines(model: Model) -> Iterator[str]:
    groups = grouped(review(model))
    if not groups:
        yield "\nThe review found nothing to mend."
    for findings in groups:
        yield f"\n{findings[0].severity.capitalize()}: {findings[0].title}"
        # One line each, so that a name is never broken and the output can be searched.
        yield from (f"  - {one_line(finding.message)}" for finding in findings)


def _simulation_lines(model: Model) -> Iterator[str]:
    # These bring in pandas, which `--help` should not wait for.
    from noisygate.analysis import simulation_words as words
    from noisygate.analysis.simulation import SimulationError, simulate

    if not model.reported_skills or not model.questions:
        return
    yield f"\n{words.SKILLS_TITLE}"
    try:
        with percent_bar("Simulating") as progress:
            simulation = simulate(model, progress=progress)
    except SimulationError as error:
        yield _paragraph(str(error))
        return
    yield _paragraph(words.skills_note(simulation))
    yield _row(["with the test", "prior alone"], "skill")
    for one in simulation.skills:
        yield _row([words.accuracy_text(one), words.baseline_text(one)], model.skill(one.skill).label)

    yield "\nThe questions that add least"
    yield _paragraph(words.questions_note(simulation))
    for least in simulation.questions[:_QUESTIONS_SHOWN]:
        yield _row([words.gain_text(least)], model.item(least.question).label)
    if (others := len(simulation.questions) - _QUESTIONS_SHOWN) > 0:
        yield f"  and {counted(others, 'other question')}"


def _paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")


def _row(numbers: Sequence[str], label: str) -> str:
    """The label comes last, so that its length and its script cannot upset the columns."""
    return f"  {''.join(f'{number:>13}  ' for number in numbers)}{one_line(label)}"
