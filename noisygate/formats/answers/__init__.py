"""A class's answers, in whichever layout they come.

`lay_out` gives each row and column a role, from the file and the user's `Options`. `AnswerStream` then
reads the marks by those roles, and holds them against the file's own totals. `read_answers` does both.
"""

from noisygate.formats.answers.keys import read_key
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.pipeline import lay_out
from noisygate.formats.answers.reading import AnswerStream, ClassAnswers, read_answers
from noisygate.formats.answers.roles import Options
from noisygate.formats.answers.scales import pass_mark_in

__all__ = [
    "AnswerStream",
    "AnswersLayout",
    "ClassAnswers",
    "Options",
    "lay_out",
    "pass_mark_in",
    "read_answers",
    "read_key",
]
