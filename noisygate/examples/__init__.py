"""Models to start from. Their numbers are illustrative.

>>> [skill.label for skill in EXAMPLES[0].load().skills]
['Finger multiplication', 'Long multiplication']
"""

from dataclasses import dataclass
from importlib.resources import files
from typing import TYPE_CHECKING

import numpy as np

from noisygate.formats import model_file
from noisygate.formats.tables.writing import delimited_file
from noisygate.inference import draw_learners
from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["EXAMPLES", "SIMULATED_NAME", "Example", "simulated_answers", "simulated_class"]

SIMULATED_NAME = "A simulated class.csv"
_LEARNERS = 28


@dataclass(frozen=True, slots=True)
class Example:
    key: str
    title: str
    summary: str

    def load(self) -> Model:
        return model_file.loads(files(__name__).joinpath(f"{self.key}.json").read_text(encoding="utf-8"))


EXAMPLES = (
    Example("multiplication", "Multiplication", "Two skills and two questions."),
    Example("quadratics", "Quadratic equations", "A quiz with a choice of method."),
    Example("mechanics", "Forces, motion and energy", "40 questions on 12 skills."),
    Example("fractions", "Fractions", "Prerequisites, options and marks."),
)


def simulated_answers(model: Model) -> "pd.DataFrame":
    """Of learners who are drawn from the model, and are always the same."""
    return draw_learners(model, _LEARNERS, np.random.default_rng(0)).table()


def simulated_class(model: Model) -> bytes:
    """Those answers as a file to try the model on."""
    table = simulated_answers(model).astype(int)
    rows = ([f"Learner {number}", *marks] for number, marks in enumerate(table.to_numpy().tolist(), 1))
    return delimited_file([["Name", *table.columns], *rows])
