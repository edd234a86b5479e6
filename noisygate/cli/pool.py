"""`noisygate pool`: one model from several experts'."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import Annotated

import typer

from noisygate.cli.inputs import ModelOutput, check_model_output, open_model
from noisygate.cli.terminal import report_notes
from noisygate.elicitation.experts.matching import Expert
from noisygate.elicitation.experts.pooling import ChoiceError, Following, pool_experts, weighed
from noisygate.errors import FormatError, ModelError
from noisygate.formats.imported import name_from_file
from noisygate.formats.messages import Mentions, excerpt
from noisygate.formats.model_file import save
from noisygate.model import Model


def pool(
    paths: Annotated[list[Path], typer.Argument(metavar="MODEL MODEL...", help="A model from each expert.")],
    output: ModelOutput,
    weight: Annotated[
        list[float] | None,
        typer.Option(metavar="N", help="How much an expert counts. Give it once for each model, in order."),
    ] = None,
    follow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[ID=]N",
            help="Where gates, prerequisites or marks differ, follow the Nth model: everywhere, or at one "
            "skill or question. Repeatable.",
        ),
    ] = None,
) -> None:
    """Average several experts' models, keeping their disagreement as ranges.

    Each number is the mean over the experts who set it. What cannot be averaged needs --follow.
    """
    if len(paths) < 2:
        raise typer.BadParameter("give at least two models", param_hint="MODEL")
    following = _following(follow or [], len(paths))
    check_model_output(output, *paths)
    models = [open_model(path) for path in paths]
    for one, other in combinations(paths, 2):
        if one.samefile(other):
            raise FormatError(f"{one} is given twice: give it once, and use --weight to make it count more")
    experts = weighed(models, [name_from_file(path.name) for path in paths], weight)
    report_notes(
        f"{path}: {doubt}." for path, one in zip(paths, experts, strict=True) for doubt in one.doubts
    )
    try:
        model = pool_experts(experts, following)
    except ChoiceError as error:
        numbers = ", ".join(f"{number} for {expert.name}" for number, expert in enumerate(experts, 1))
        remedy = f"add --follow N to choose everywhere, or --follow ID=N for one place; N is {numbers}"
        raise ModelError(*error.problems, remedy) from None
    save(model, output)
    report_notes(_left_out(model, experts, paths))


def _following(choices: Sequence[str], models: int) -> Following:
    places: dict[str, int] = {}
    for choice in choices:
        name, _, number = choice.rpartition("=")
        if number not in map(str, range(1, models + 1)):
            raise typer.BadParameter(
                f"{choice!r} must end in a number from 1 to {models}", param_hint="--follow"
            )
        if places.setdefault(name, int(number) - 1) != int(number) - 1:
            raise typer.BadParameter(f"{choice!r} contradicts an earlier one", param_hint="--follow")
    elsewhere = places.pop("", None)
    return Following(places, elsewhere)


def _left_out(model: Model, experts: Sequence[Expert], paths: Sequence[Path]) -> Iterator[str]:
    for expert, path in zip(experts, paths, strict=True):
        missing = Mentions()
        for node in (*model.reported_skills, *model.questions):
            if node.id not in expert.nodes:
                missing.add(f"Not in {path}, so pooled from the others", excerpt(node.label))
        yield from missing.notes()
