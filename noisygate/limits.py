"""The largest input that noisygate accepts. Each limit is far above real use."""

FILE_BYTES = 50 * 1024 * 1024
NESTING = 20
SKILLS = 5_000
QUESTIONS = 20_000
LINKS = 100_000
"""To questions and between skills, together. A chain of links may run through every skill."""
STEPS = 50
"""Of one graded question."""
ANY_ORDER_SKILLS = 10
"""That the steps of one question link, if its marks come in any order. Each doubles its table."""
OPTIONS = 26
"""Of one multiple-choice question."""
ID_LENGTH = 200
LABEL_LENGTH = 1_000
NOTE_LENGTH = 5_000
COORDINATE = 10_000_000

PARALLEL_CLASSES = 40
KEPT_LEARNERS = 5_000
KEPT_ANSWERS = 1_000_000
"""These three are of one sitting."""

# Tables. Only answers that are streamed, a learner to a row, may have more cells than TABLE_CELLS.
TABLE_CELLS = 20_000_000
TABLE_COLUMNS = 100_000
# Beyond one for each filled row. A spreadsheet can save all its rows, and has this many.
EMPTY_ROWS = 1_048_576
WORKBOOK_UNPACKED_BYTES = 200 * 1024 * 1024
WORKBOOK_CELLS = 5_000_000
WORKBOOK_SHEETS = 200
# A question with n links has 2^n rows in a full probability table. This counts all questions together.
FULL_TABLE_ROWS = 500_000
