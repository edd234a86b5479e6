"""`noisygate fit`: a model's numbers, corrected by a class's answers."""

from typing import Annotated

import typer

from noisygate.cli.answers import AnswersArgument, ReadingOptions, read_class, with_reading_options
from noisygate.cli.inputs import ModelArgument, open_model
from noisygate.cli.model_output import ModelOutput, check_model_output
from noisygate.cli.terminal import progress_bar, report_notes
from noisygate.errors import AnswersError
from noisygate.fitting.counting_once import fitted_numbers
from noisygate.fitting.expert import USUAL_WEIGHT, expert_weights
from noisygate.fitting.fit import fit as fit_model
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.model_file import save
from noisygate.model.words import counted


@with_reading_options
def fit(
    model_path: ModelArgument,
    answers_path: AnswersArgument,
    reading: ReadingOptions,
    output: ModelOutput,
    weight: Annotated[
        float,
        typer.Option(metavar="N", help="How many learners each number counts as. 0 is maximum likelihood."),
    ] = USUAL_WEIGHT,
) -> None:
    """Update a model's numbers from a class's answers.

    ANSWERS is read as by `score`. A number of exactly 0 or 1 stays as it is.
    """
    check_model_output(output, model_path, answers_path, *reading.files)
    model = open_model(model_path)
    expert_weights(model, weight)  # Refuses a bad weight before a long file is read.
    table = read_class(answers_path, model, reading)
    with progress_bar("Fitting", total=100) as show:
        found = fit_model(model, table, weight, progress=lambda done, _: show(done))
    impossible = listed([excerpt(str(learner)) for learner in found.impossible])
    if len(found.impossible) == len(table):
        raise AnswersError(
            f"the model gives no chance to anyone's answers ({impossible}), so nothing was written: "
            "raise the slips, guesses or λs that are exactly 0"
        )
    save(found.model, output)

    changed = sum(old != new for old, new in zip(model.settings(), found.model.settings(), strict=True))
    learners = counted(len(table) - len(found.impossible), "learner")
    notes = [
        f"Changed {counted(changed, 'number')} to fit {learners}. Log-likelihood: {found.log_likelihood:.2f}."
    ]
    if impossible:
        notes.append(f"Learners left out, since the model gives their answers no chance: {impossible}.")
    if not found.converged:
        notes.append("The fit has not converged: the numbers fit better than before, but would move further.")
    if weight and fitted_numbers(model).to_others:
        notes.append(
            f"{model_path} had been fitted to answers before. If any of these learners were among those, "
            "they now count twice: start from the expert's own model instead."
        )
    report_notes(notes)
