import io
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from noisygate import FormatError, limits
from noisygate.formats.answers import read_answers
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.q_matrix import read_q_matrix
from noisygate.formats.tables import delimited
from noisygate.formats.tables.reading import read_sheet
from tests.formats.samples import QUICK, mixed_model, workbook
from tests.formats.workbooks import ods, ods_cell, xls

SHEET = "xl/worksheets/sheet1.xml"


def cells_of(source, name="", **options):
    return [row.cells for row in read_sheet(source, name, lambda sheet: True, **options).rows()]


def rewritten(data, part, pattern, replacement):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            if name == part:
                content, changes = re.subn(pattern, replacement, content, count=1)
                assert changes
            new.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        'a,b\n"0,2",1',
        "a;b\r\n0,2;1\r\n",
        "a\tb\r0,2\t1\r",
        "a|b\n\n|\n0,2|1\n\x1a",
        "```csv\na;b\n0,2;1\n```",
        "a | b\n--- | :---\n0,2 | 1",
        "sep=;\na;b\n0,2;1",
        '\ufeff"a" , "b"\n "0,2" ,\u00a01 ',
        '"a" "b"\n"0,2" 1\n',
        '="a";b\n0,2;="1"',
    ],
)
def test_separators_quotes_and_line_ends(text):
    assert cells_of(text) == [["a", "b"], ["0,2", "1"]]


def test_the_separator_is_not_fooled_by_punctuation():
    assert cells_of("One, two\nThree, four\n;a\nq;0,5")[-1] == ["q", "0,5"]
    assert cells_of("id,a;b,c\nq,x;y;z,1")[-1] == ["q", "x;y;z", "1"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_chunks_may_end_anywhere(monkeypatch, encoding):
    monkeypatch.setattr(delimited, "_CHUNK_BYTES", 1)
    sheet = read_sheet('分,"a\r\nb"\r\n\r\nc,d'.encode(encoding), "", lambda sheet: True)
    assert list(sheet.rows()) == [(1, ["分", "a\r\nb"]), (3, ["c", "d"])]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"", "empty"),
        (" \n,,\n", "empty"),
        ('a,b\n"c,1\nd,0\n', "row 2: .* never closed"),
        ('a,b\nc,"1', "row 2: .* never closed"),
        ('a,b\n"c,1\n"d,0\ne,1', "row 2: .* never closed"),
        ("a,b\nc," + "x" * 200_000, "row 2: a cell is far too long"),
        ("a," * 100_001, "more than 100,000 cells"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged, has a password"),
        ("<html><table><tr><td>a", "a web page"),
        (ods([["a"]])[:-40], "damaged"),
        (xls([["a"], *[[]] * 65_000, [*[None] * 1_000, 1]]), "more than 5,000,000 cells"),
        (ods([["a", ods_cell(None, formula="of:=1")]]), "row 1, column B: the formula has never"),
        (ods([[ods_cell(1, number_columns_repeated=16_000)]], repeats=10**6), "more than 5,000,000 cells"),
        (ods([["a" * 1000]], repeats=10**6), "unpacks to more"),
        (workbook(A=[["a"]])[:-40], "damaged"),
        (rewritten(workbook(A=[["a"]]), SHEET, b"</sheetData>", b""), "damaged"),
        (
            rewritten(workbook(A=[["a"]]), SHEET, b"<worksheet", b'<!DOCTYPE w [<!ENTITY e "x">]><worksheet'),
            "damaged",
        ),
        (workbook(A=[["a"], ["b", "=1+0"]]), "row 2, column B: the formula has never been calculated"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_unreadable_tables(source, message):
    with pytest.raises(FormatError, match=message):
        cells_of(source)


@pytest.mark.parametrize("empty", ["\n", " \r\n", ",\n", "---\n"])
def test_a_flood_of_empty_rows_is_refused_where_it_passes_the_limit(monkeypatch, empty):
    monkeypatch.setattr(limits, "EMPTY_ROWS", 10)
    assert cells_of(empty * 10 + "a,b\n") == [["a", "b"]]
    assert len(cells_of(f"a,b\n{empty}" * 100 + empty * 10)) == 100
    for text in (empty * 1000 + '"never closed', f"a,b\n{empty * 9}" * 100):
        with pytest.raises(FormatError, match="more than 10 empty rows"):
            cells_of(text)


def test_a_model_file_is_not_a_table():
    with pytest.raises(FormatError, match=r"a \.json file cannot be read as a table"):
        cells_of("{}", "model.json")


def test_workbook_cells_read_as_they_are_shown():
    def pad_the_id(book):
        book["A"]["A1"].number_format = "000"

    assert cells_of(workbook(pad_the_id, A=[[7, 1.0, 0.25, True, None, " a "]])) == [
        ["007", "1", "0.25", "TRUE", "", "a"]
    ]


def test_formulas_give_their_saved_results():
    data = rewritten(workbook(A=[["a"], [], ["b", "=1+0"]]), SHEET, rb"<v ?/>|<v></v>", b"<v>1</v>")
    assert cells_of(data) == [["a"], ["b", "1"]]


def test_zeros_that_stand_in_for_results_are_refused():
    data = rewritten(workbook(A=[["a"], ["=1+0"]]), SHEET, rb"<v ?/>|<v></v>", b"<v>0</v>")
    with pytest.raises(FormatError, match="row 2, column A: the formula has never been calculated"):
        cells_of(data)
    assert cells_of(rewritten(data, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")) == [["a"], ["0"]]


@pytest.mark.parametrize("save", [ods, xls])
def test_other_workbooks_keep_text_numbers_and_places(save):
    sheet = read_sheet(save([[None], [None, "età", "007"], [None, 1, 0.25]]), "", lambda sheet: True)
    assert list(sheet.rows()) == [(2, ["", "età", "007"]), (3, ["", "1", "0.25"])]


def test_a_merged_cell_counts_in_each_cell_that_it_covers_unless_it_is_a_title():
    def merge(book):
        for cells in ("A1:C1", "B2:C3"):
            book["A"].merge_cells(cells)

    rows = [["Title"], ["a", "x"], ["b"], ["c", None, "y"]]
    spanned = [
        [ods_cell("Title", number_columns_spanned=3)],
        ["a", ods_cell("x", number_columns_spanned=2, number_rows_spanned=2)],
        *rows[2:],
    ]
    for data in (workbook(merge, A=rows), ods(spanned), xls(rows, [(0, 0, 0, 2), (1, 2, 1, 2)])):
        title, *others = cells_of(data)
        assert (list(filter(None, title)), others) == (["Title"], [list("axx"), list("bxx"), ["c", "", "y"]])


def test_an_id_keeps_the_zero_that_is_shown_and_no_number_is_rounded():
    def show_two_decimals(book):
        for cell in book["A"][1]:
            cell.number_format = "0.00"

    values = [1.09, 1.1, 0.496]
    shown = [ods_cell(value, text) for value, text in zip(values, ["1,09", "1,10", "0,50"], strict=True)]
    for data in (workbook(show_two_decimals, A=[values]), ods([shown]), xls([values])):
        assert cells_of(data) == [["1.09", "1.10", "0.496"]]


def test_a_wrong_recorded_size_loses_no_rows():
    data = rewritten(workbook(A=[["a", "b"], ["c", "d"]]), SHEET, b'ref="A1:B2"', b'ref="A1:A1"')
    assert cells_of(data) == [["a", "b"], ["c", "d"]]


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("WORKBOOK_UNPACKED_BYTES", "unpacks to more"),
        ("WORKBOOK_CELLS", "cells"),
        ("WORKBOOK_SHEETS", "sheets"),
    ],
)
def test_workbook_limits(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(FormatError, match=message):
        cells_of(workbook(A=[["a", "b"]], B=[]))


def test_several_sheets_are_a_choice_unless_hidden_or_empty():
    sheets = {"A": [["a"]], "Empty": [], "B": [["b"]]}
    with pytest.raises(ChoiceNeededError) as raised:
        cells_of(workbook(**sheets))
    assert (raised.value.option, list(raised.value.choices)) == ("sheet", ["A", "B"])
    assert cells_of(workbook(**sheets), sheet="B") == [["b"]]
    assert cells_of(workbook(lambda book: setattr(book["B"], "sheet_state", "hidden"), **sheets)) == [["a"]]
    with pytest.raises(FormatError, match="no sheet “C”; the workbook has “A”, “Empty” and “B”"):
        cells_of(workbook(**sheets), sheet="C")


_SCRAPS = [
    "",
    "",
    "0",
    "1",
    "x",
    "0.5",
    "q1",
    "q2",
    "id",
    "prior",
    "gate",
    "slip",
    "skill",
    "total",
    "a b",
    '"',
]


@pytest.mark.slow
@settings(QUICK, max_examples=300)
@given(st.lists(st.lists(st.sampled_from(_SCRAPS), max_size=4), max_size=4), st.booleans())
def test_any_table_is_read_or_refused_in_words(rows, turned):
    text = "\n".join(map(",".join, rows))
    with suppress(FormatError):
        assert read_q_matrix(text, cells="lambda", rows="skills" if turned else None).model.skills
    with suppress(FormatError):
        assert read_answers(text, "", mixed_model(), rows="questions" if turned else None).table.size
