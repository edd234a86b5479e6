"""What a row or a column of a Q-matrix can be, in the words shown to users."""

from noisygate.formats.tables.roles import IGNORE

COLUMNS = {
    "question": "Question",
    "part": "Part of it",
    "label": "Wording",
    "skill": "A skill",
    "skill names": "Skills’ names",
    "strength": "Link’s number",
    "marks": "Marks",
    "gate": "Gate",
    "guess": "Guess",
    "slip": "Slip",
    "leak": "Guess or slip",
    "mark of": "Mark of",
    "mark number": "Mark number",
    IGNORE: "Left out",
}
ROWS = {
    "question": "A question",
    "skill label": "Skills’ labels",
    "prior": "Priors",
    "in results": "In results",
    "builds on": "A skill’s links",
    "graded": "Has marks",
    "model name": "Model’s name",
    "model description": "Description",
    IGNORE: "Left out",
}
REPEATABLE = {"part", "skill", "skill names", "builds on", "graded", IGNORE}
