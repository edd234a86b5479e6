"""Seeded classes, and the means to write and read them, for the tests of the reader's own checks."""

import csv
import io
import re
from random import Random

import pandas as pd

from noisygate.formats.answers import read_answers
from tests.formats.samples import model_of, question_of

FIRST = ["Ada", "Bo", "Cy", "Dara", "Eli", "Fen", "Gil", "Hal", "Ivo", "Jo", "Kit", "Lev", "Mo", "Nia", "Oz"]
_LAST = [
    "Ash",
    "Birch",
    "Cedar",
    "Elm",
    "Fir",
    "Gorse",
    "Holly",
    "Ivy",
    "Larch",
    "Oak",
    "Pine",
    "Rowan",
    "Yew",
]
NAMES = [f"{first} {last}{ending}" for ending in ("", "ley", "wood") for last in _LAST for first in FIRST]
HEADINGS = [f"Q{number}" for number in range(1, 7)]


def quiz_of(ids, **labels):
    return model_of([], [question_of(each, "or", 0.1, {}, label=labels.get(each, "")) for each in ids])


SIX = quiz_of(HEADINGS)


def marks_of(seed, learners=12, full=(1,) * 6, step=1):
    """Abler learners get more of every question."""
    random = Random(seed)
    abilities = [random.uniform(0.2, 0.9) for _ in range(learners)]
    return [
        [step * sum(random.random() < able for _ in range(int(most / step))) for most in full]
        for able in abilities
    ]


def named(marks, *more):
    """Rows of a name, marks, and what each of `more` makes of those."""
    return [[name, *row, *(each(row) for each in more)] for name, row in zip(NAMES, marks, strict=False)]


def text(rows, separator=","):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue()


def read(rows, /, model=SIX, **options):
    return read_answers(text(rows), "", model, **options)


def values(answers):
    """With -1 for not asked."""
    return answers.table.fillna(-1).to_numpy().tolist()


def warnings(answers):
    return [doubt.text for doubt in answers.doubts if not doubt.is_convention]


def through_pandas(rows):
    return pd.read_csv(io.StringIO(text(rows))).to_csv()


def through_r(rows):
    """As write.csv(read.csv(file)) leaves it, by R's manual on make.names and make.unique."""
    names = []
    for heading in map(str, rows[0]):
        name = re.sub(r"[^\w.]", ".", heading if re.match(r"[^\W\d_]|\.(?!\d)", heading) else f"X{heading}")
        copies = (f"{name}.{count}" for count in range(1, 99))
        names.append(name if name not in names else next(each for each in copies if each not in names))
    is_text = [any(isinstance(row[at], str) and row[at] for row in rows[1:]) for at in range(len(names))]
    body = [
        [number, *("NA" if cell == "" and not is_text[at] else cell for at, cell in enumerate(row))]
        for number, row in enumerate(rows[1:], start=1)
    ]
    return text([["", *names], *body])
