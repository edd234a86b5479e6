"""The model as a spreadsheet: a row for each question and a column for each skill, or a list of links."""

from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.reading import build, find_sheet, lay_out, read_q_matrix

__all__ = ["MatrixLayout", "build", "find_sheet", "lay_out", "read_q_matrix"]
