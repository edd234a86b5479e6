"""A class's answers, in whichever layout they come.

`lay_out`, in `pipeline`, gives each row and column a role, from the file and the user's `Options`. It goes
through `orientation`, `column_groups`, `matching`, `learners`, `summary_rows`, `keys`, `responses` and
`attempts`, in that order. `AnswerStream`, in `reading`, then reads the marks by those roles, holds them
against the file's own `totals`, and ends in `refusals` or in a table with its `doubts`. `read_answers` does
both.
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
