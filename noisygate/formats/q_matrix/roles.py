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
    "share": "Share who get it right",
    "options": "Number of options",
    "mark of": "Mark of",
    "mark number": "Mark number",
    "mark order": "Order of marks",
    IGNORE: "Left out",
}
ROWS = {
    "question": "A question",
    "skill label": "Skills’ labels",
    "prior": "Priors",
    "skill share": "Skills’ shares",
    "in results": "In results",
    "builds on": "A skill’s links",
    "graded": "Has marks",
    "skills go together": "Going together",
    "classes": "Classes counted",
    "model name": "Model’s name",
    "model description": "Description",
    IGNORE: "Left out",
}
REPEATABLE = {"part", "skill", "skill names", "builds on", "graded", IGNORE}
