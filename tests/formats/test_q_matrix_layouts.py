"""Tables of links as teachers and other programs lay them out."""

import csv
import io

import pytest

from noisygate import FormatError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.imports import read_model
from noisygate.formats.q_matrix import read_q_matrix
from tests.formats.samples import workbook
from tests.formats.workbooks import ods, xls

LINKS = [["read"], ["read", "infer"], ["spell"], ["infer", "spell"]]
NUMBERS, NAMES, PARTS = ["1", "2", "3", "4"], ["Q1", "Q2", "Q3", "Q4"], ["1a", "1b", "2a", "2b"]


def links_of(model):
    return {question.id: [link.skill for link in question.links] for question in model.questions}


def rows_of(text):
    return [line.split("|") for line in text.replace("¶", "\n").split("\n")]


def delimited(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode()


def typed(rows):
    return [[int(cell) if cell.isdecimal() else cell or None for cell in row] for row in rows]


SAVERS = {
    "q.csv": lambda rows: delimited(rows, ","),
    "semicolons.csv": lambda rows: delimited(rows, ";"),
    "q.dat": lambda rows: delimited(rows, "\t"),
    "q.xlsx": lambda rows: workbook(Sheet=typed(rows)),
    "q.ods": lambda rows: ods(typed(rows)),
    "q.xls": lambda rows: xls(typed(rows)),
}
# Cells are parted by | and rows by ¶.
LAYOUTS = {
    "marks, all 1": ("Question|Marks|read|infer|spell¶Q1|1|1|0|0¶Q2|1|1|1|0¶Q3|1|0|0|1¶Q4|1|0|1|1", NAMES),
    "marks in German": ("Aufgabe|read|infer|spell|Max. Punkte¶1|x|||2¶2|x|x||1¶3|||x|3¶4||x|x|1", NUMBERS),
    "marks, unknown word": ("Nr|Stig|read|infer|spell¶1|2|1|0|0¶2|1|1|1|0¶3|1|0|0|1¶4|1|0|1|1", NUMBERS),
    "ones among ticks": ("Nr|Stig|read|infer|spell¶1|1|x||¶2|1|x|x|¶3|1|||x¶4|1||x|x", NUMBERS),
    "a key and a difficulty": (
        "Item|Key|Difficulty|read|infer|spell¶1|A|0.4|1|0|0¶2|C|0.8|1|1|0¶3|B|0.5|0|0|1¶4|A|0.6|0|1|1",
        NUMBERS,
    ),
    "totals, unknown word": ("Nr|read|infer|spell¶1|1|0|0¶2|1|1|0¶3|0|0|1¶4|0|1|1¶Samtals|2|2|2", NUMBERS),
    "yes in French": (
        "Item|read|infer|spell¶1|oui|non|non¶2|oui|oui|non¶3|non|non|oui¶4|non|oui|oui",
        NUMBERS,
    ),
    "a sign of its own": ("Item|read|infer|spell¶1|v||¶2|v|v|¶3|||v¶4||v|v", NUMBERS),
    "sections first": ("Unit|No|read|infer|spell¶Poems|1|x||¶|2|x|x|¶Prose|3|||x¶|4||x|x", NUMBERS),
    "headings again": ("Item|read|infer|spell¶1|x||¶2|x|x|¶Item|read|infer|spell¶3|||x¶4||x|x", NUMBERS),
    "turned": ("Thema|1a|1b|2a|2b¶read|1|1|0|0¶infer|0|1|0|1¶spell|0|0|1|1", PARTS),
    "turned, with marks": ("Skill|Q1|Q2|Q3|Q4¶Marks|1|2|1|3¶read|x|x||¶infer||x||x¶spell|||x|x", NAMES),
    "turned and grouped": (
        "Area|Skill|Q1|Q2|Q3|Q4¶Reading|read|x|x||¶|infer||x||x¶Writing|spell|||x|x",
        NAMES,
    ),
    "turned, with parts": ("Topic|1||2|¶|a|b|a|b¶read|x|x||¶infer||x||x¶spell|||x|x", PARTS),
    "two heading rows": (
        "Frage|Text|Lesen||Schreiben¶||read|infer|spell¶1|Who?|x||¶2|Why?|x|x|¶3|Fix it|||x¶4|Guess it||x|x",
        NUMBERS,
    ),
    "two rows, unknown words": (
        "Dæmi|Marks|Hæfni||¶||read|infer|spell¶1|1|1|0|0¶2|1|1|1|0¶3|1|0|0|1¶4|1|0|1|1",
        NUMBERS,
    ),
    "three heading rows": (
        "Item|Text|Skills||¶||Reading||Writing¶||read|infer|spell¶1|Who?|x||¶2|Why?|x|x|¶3|Fix|||x¶4|Say||x|x",
        NUMBERS,
    ),
    "parts of parts": (
        "Question|Part|Subpart|read|infer|spell¶1|a|(i)|x||¶||(ii)|x|x|¶|b||||x¶2||||x|x",
        ["1a(i)", "1a(ii)", "1b", "2"],
    ),
    "counts beside": ("Item|read|infer|spell||Uses¶1|x||||2¶2|x|x|||2¶3|||x||2¶4||x|x||", NUMBERS),
    "half marks": (
        "Item|read|infer|spell|Marks available¶1|1|0|0|0.5¶2|1|1|0|1¶3|0|0|1|1¶4|0|1|1|1",
        NUMBERS,
    ),
    "a tutor's steps": (
        "Step|Problem Name|KC (Default)|KC (Default)¶a|Q1|read|¶b|Q2|read|infer¶c|Q3|spell|¶d|Q4|infer|"
        "¶e|Q4|spell|",
        NAMES,
    ),
    "number once, by pandas": ("Q|Part|read|infer|spell¶1.0|a|x||¶|b|x|x|¶2.0|a|||x¶|b||x|x", PARTS),
    "two rows, names last": ("Skills|||Item¶read|infer|spell|¶x|||1¶x|x||2¶||x|3¶|x|x|4", NUMBERS),
    "mixed signs in cells": ("Item|Topic¶1|read¶2|read, infer¶3|spell¶4|infer; spell", NUMBERS),
    "number once": ("Aufgabe|Teil|read|infer|spell¶1|a|x||¶|b|x|x|¶2|a|||x¶|b||x|x", PARTS),
    "number repeated": (
        "Dæmi|Liður|read|infer|spell¶1|1|1|0|0¶1|2|1|1|0¶2|1|0|0|1¶2|2|0|1|1",
        ["1.1", "1.2", "2.1", "2.2"],
    ),
    "a stem and no parts": (
        "Question|Part|read|infer|spell¶1||||¶|a|x||¶|b|x|x|¶2||||x¶3|||x|x",
        ["1a", "1b", "2", "3"],
    ),
    "parts in one column": ("Question|read|infer|spell¶1a|x||¶b|x|x|¶2a|||x¶b||x|x", PARTS),
    "a legend that runs on": (
        "Item|read|infer|spell|||¶1|x|||||¶2|x|x|||Code|Meaning¶3|||x||read|Reading¶4||x|x||infer|Inferring"
        "¶|||||spell|Spelling",
        NUMBERS,
    ),
    "a legend below": (
        "Item|read|infer|spell¶1|x||¶2|x|x|¶3|||x¶4||x|x¶|||¶Key|||¶read|Reading||¶spell|Spelling||",
        NUMBERS,
    ),
    "a skill called like a role": ("item|read|infer|spell|gate¶1|x|||¶2|x|x||¶3|||x|¶4||x|x|", NUMBERS),
    "a row for each link": ("item|skill¶1|read¶2|read¶2|infer¶3|spell¶4|infer¶4|spell", NUMBERS),
    "links, unknown words": ("Dæmi|Hæfni¶1|read¶2|read¶|infer¶3|spell¶4|infer¶|Spell", NUMBERS),
    "links without headings": ("Q1|read¶Q2|read¶Q2|infer¶Q3|spell¶Q4|infer¶Q4|spell", NAMES),
    "links with 0 and 1": (
        "item|skill|needed¶1|read|1¶1|infer|0¶2|read|1¶2|infer|1¶3|spell|1¶4|infer|1¶4|spell|1",
        NUMBERS,
    ),
    "skill by skill": ("Compétence|Questions¶read|Q1, Q2¶infer|Q2, Q4¶spell|Q3, Q4", NAMES),
    "commas in a cell": ("Pregunta|Tema|Puntos¶1|read|1¶2|read, infer|2¶3|spell|1¶4|infer, spell|1", NUMBERS),
    "semicolons in a cell": ("Item|Tags¶1|read¶2|read; infer¶3|spell¶4|infer;spell", NUMBERS),
    "tildes in a cell": ("Problem Name|KC (Default)¶Q1|read¶Q2|read~~infer¶Q3|spell¶Q4|infer~~spell", NAMES),
    "brackets in a cell": ("id|kcs¶1|['read']¶2|['read', 'infer']¶3|['spell']¶4|['infer', 'spell']", NUMBERS),
    "plus in a cell": ("Nr|Hæfni|Stig¶1|read|1¶2|read + infer|1¶3|spell|1¶4|infer + spell|1", NUMBERS),
    "a column for each": ("Item|Skill 1|Skill 2¶1|read|¶2|read|infer¶3|spell|¶4|infer|spell", NUMBERS),
    "running on": ("question|skills¶Q1|read¶Q2|read|infer¶Q3|spell¶Q4|infer|spell", NAMES),
    "a list with parts": ("Question|Part|Topic¶1|a|read¶|b|read/infer¶2|a|spell¶|b|infer/spell", PARTS),
    "numbers left behind": (
        "Item|Part|read|infer|spell¶1|a|1|0|0¶|b|1|1|0¶2|a|0|0|1¶|b|0|1|1¶||||¶3||||¶4||||",
        PARTS,
    ),
    "parts after a question's own settings": (
        "Question|Page|Required|Option|read|infer|spell¶1|3|1|1|1|0|0¶|||2|1|1|0¶2|4|0|1|0|0|1¶|||2|0|1|1",
        ["1.1", "1.2", "2.1", "2.2"],
    ),
    "dashes under the headings": ("Item|read|infer|spell¶|-|-|-¶1|x||¶2|x|x|¶3|||x¶4||x|x", NUMBERS),
    "a turned list": ("Question|1|2|3|4¶Marks|1|1|2|1¶Topic|read|read, infer|spell|infer, spell", NUMBERS),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.usefixtures("sound_workbooks")
def test_each_layout_gives_the_same_links_in_the_tests_order(layout):
    text, ids = LAYOUTS[layout]
    for name, save in SAVERS.items():
        model, _ = read_model(save(rows_of(text)), name)
        assert list(links_of(model).items()) == list(zip(ids, LINKS, strict=True)), name
        assert [skill.id for skill in model.skills] == ["read", "infer", "spell"], name


def read(text, **options):
    return read_q_matrix(delimited(rows_of(text), "\t"), **options)


def asked(text, **options):
    with pytest.raises(ChoiceNeededError) as raised:
        read(text, **options)
    return raised.value


def test_merged_cells_count_in_every_row_and_ids_keep_their_zeros():
    def dress(book):
        for cells in ("A1:A2", "B1:C1", "D1:E1", "B3:B4"):
            book.active.merge_cells(cells)
        for row in (3, 4):
            book.active.cell(row, 1).number_format = "0.00"

    rows = [
        ["Item", "Algebra", None, "Shape"],
        [None, "easy", "hard", "easy", "hard"],
        [1.09, "x"],
        [1.1, None, "x"],
    ]
    assert links_of(read_q_matrix(workbook(dress, Sheet=rows)).model) == {
        "1.09": ["Algebra: easy"],
        "1.10": ["Algebra: easy", "Algebra: hard"],
    }


@pytest.mark.parametrize(
    "text",
    [
        "Item|A1|A2||Code|Meaning¶1|x|||A1|Adding¶2|x|x||A2|Carrying",
        "Item|A1|A2||A1|Adding¶1|x|||A2|Carrying¶2|x|x|||",
        "Code|Meaning||Item|A1|A2¶A1|Adding||1|x|¶A2|Carrying||2|x|x",
        "Item|A1|A2¶1|x|¶2|x|x¶||¶A1|Adding|¶A2|Carrying|",
        "Item|A1|A2¶|Adding|Carrying¶1|x|¶2|x|x",
        "item_id|skill_id|skill_name¶1|A1|Adding¶2|A1|Adding¶2|A2|Carrying",
    ],
    ids=["beside", "from the top", "on the left", "below", "under the codes", "in a list"],
)
def test_a_legend_gives_the_skills_their_labels(text):
    model, _ = read(text)
    assert [(skill.id, skill.label) for skill in model.skills] == [("A1", "Adding"), ("A2", "Carrying")]
    assert links_of(model) == {"1": ["A1"], "2": ["A1", "A2"]}


@pytest.mark.parametrize(
    "text",
    [
        "|E1|E2|E3|E4|E5|E6¶grammar|1|0|1|0|0|1¶words|0|1|1|1|0|0",
        "|E1|E2|E3|E4|E5|E6¶A1|1|0|1|0|0|1¶A2|0|1|1|1|0|0",
        "Question|1|2|3¶ratio|x||¶area||x|¶angles|x||x¶graphs|||x",
        "|who|why|when|where|what¶grammar|1|0|1|0|0¶words|0|1|1|1|0",
        "1|0|0¶1|1|0",
        "Goal|1|2|4¶N1|1|0|1¶G2|0|1|1¶M1|1|1|0",
    ],
)
def test_weak_evidence_of_which_way_round_is_asked_about(text):
    assert asked(text).option == "rows"
    one, other = (read(text, rows=rows).model for rows in ("questions", "skills"))
    grids = [
        [[skill.id in linked for skill in model.skills] for linked in links_of(model).values()]
        for model in (one, other)
    ]
    assert grids[0] == [list(column) for column in zip(*grids[1], strict=True)]
    assert one.link_count == text.count("|x") + sum(
        cell == "1" for row in rows_of(text)[text[0] != "1" :] for cell in row
    )


@pytest.mark.parametrize(
    "text",
    [
        "Pupil|add|carry¶Ada|1|0¶Ben|1|1",
        "Name|Q1|Q2|Q3¶Ada|1|0|1¶Ben|1|1|0",
        "Nachname|E-Mail-Adresse|F 1 /1,00¶Ada|a@example.org|1,00",
        "user_id|item_id|score¶7|Q1|1¶7|Q2|0",
        "name|submitted|1: Who?|1.0|2: Why?|1.0¶Ada|Monday|me|1.0|so|0.0",
        "¶".join(["|" + "|".join(f"E{n}" for n in range(10)), *(f"L{n}" + "|1|0" * 5 for n in range(20))]),
        "¶".join(["Question|Ada|Ben|Cy|Di|Ed", *(f"Q{n}|1|1|0|1|1" for n in range(6))]),
    ],
    ids=range(7),
)
def test_a_class_is_sent_to_where_it_is_scored(text):
    assert "Classes" in str(asked(text))


def test_columns_of_text_do_not_make_a_table_a_class():
    rows = [f"Q{n}|Wording {n}|1|1|{n % 2}|checked" for n in range(6)]
    assert read("¶".join(["Question|Text|add|carry|times|Remarks", *rows])).model.link_count == 15


def test_an_ordinary_share_of_links_is_no_class():
    rows = [f"Q{n}|" + "|".join("01"[(n + at) % 5 < 3] for at in range(5)) for n in range(6)]
    assert read("¶".join(["Question|add|carry|times|place|round", *rows])).model.link_count == 18


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Question|Skills¶Q1|1¶Q2|1¶Q3|perhaps¶Q4|0", "row 4, column B .*“perhaps” is not understood"),
        ("Question|Key|add¶1|b|x¶1|c|x¶2|a|¶2|d|x", "“1” is also the name of row 2"),
        ("Question|Skills¶add|¶0|Who?¶1|Why?¶1|How?", "no skills"),
        ("item|skill|gate¶q|add|and¶q|carry|or", "row 3, column C .*give this in row 2"),
    ],
)
def test_what_only_resembles_a_layout_is_refused(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


def test_words_for_other_things_can_be_skills():
    model, _ = read("Item|Email|Points|Weight|id¶1|x|x|1|1¶2||x|0|1¶3|x||1|0")
    assert [skill.id for skill in model.skills] == ["Email", "Points", "Weight", "id"]


@pytest.mark.parametrize(
    ("corner", "skills", "questions"),
    [
        ("", "V1 V2 V3 V4 V5", "1a 1b"),
        ("Nr.", "V1 V2 V3 V4 V5", "E1 E2"),
        ("", "S1 S2 S3 S4 S5", "1.1 1.2"),
        ("", "6.RP.1 6.RP.2 6.RP.3 6.NS.1 6.EE.2a", "sharing recipes"),
    ],
)
def test_numbering_shows_the_questions_even_where_there_are_more_skills(corner, skills, questions):
    skills, (first, second) = skills.split(), questions.split()
    model, _ = read(f"{'|'.join([corner, *skills])}¶{first}|1|0|1|0|0¶{second}|0|1|0|1|0")
    assert links_of(model) == {first: skills[0:3:2], second: skills[1:4:2]}


@pytest.mark.parametrize(
    ("text", "skills"),
    [
        ("Item|points¶Q1|1¶Q2|1¶Q3|1", ["points"]),
        ("Item|weight|area|Total¶Q1|1|1|2¶Q2|1|0|1¶Q3|1|0|1", ["weight", "area"]),
        ("Item|weight|area¶Q1|1|1¶Q2|1|0¶Q3|1|0", ["area"]),
        ("Item|Skill 1|Topic¶Q1|1|Number¶Q2|1|Algebra¶Q3|1|Number", ["Skill 1"]),
        ("Item|Points|Topic¶Q1|1|Number¶Q2|1|Algebra¶Q3|1|Number", ["Number", "Algebra"]),
        ("Nr.|1¶Q1|1¶Q2|1¶Q3|1", ["1"]),
    ],
)
def test_a_column_of_ones_is_a_skill_where_the_table_shows_that(text, skills):
    model, _ = read(text)
    assert ([skill.id for skill in model.skills], list(links_of(model))) == (skills, NAMES[:3])


def test_names_are_split_only_where_the_column_bears_that_out():
    topics = [
        "Shape, space and measure",
        "Speed & time",
        "Adding fractions",
        "Adding decimals",
        "and/or",
        "Ratio",
        "Ratio tables",
    ]
    model, _ = read("¶".join(["Question|Topic", *(f"Q{n}|{topic}" for n, topic in enumerate(topics))]))
    assert [skill.id for skill in model.skills] == topics


def test_numbered_skills_do_not_take_the_questions_ids():
    model, notes = read("item_id|knowledge_code¶1|[2]¶2|[1, 2]")
    assert links_of(model) == {"1": ["skill 2"], "2": ["skill 1", "skill 2"]}
    assert "the skills are called: “skill 2” and “skill 1”." in " ".join(notes)


def test_a_list_can_give_each_link_its_number():
    text = "item|skill|{}¶q|a|0.75¶q|b|0.5"
    assert asked(text.format("weight")).option == "cells"
    assert [link.lambda_ for link in read(text.format("Importance")).model.questions[0].links] == [0.25, 0.5]
    with pytest.raises(FormatError, match="row 4: the link to “a” is given again"):
        read(text.format("lambda") + "¶q|a|0.1")


def test_two_columns_that_could_name_the_skills_are_asked_about():
    text = "Question|Topic|Subtopic¶1|Number|add¶2|Number|carry"
    question = asked(text)
    assert [links_of(read(text, **{question.option: value}).model)["2"] for value in question.choices] == [
        ["Number"],
        ["carry"],
    ]


def test_marks_are_left_out_aloud_or_make_questions_graded():
    text = "Question|Marks|add|carry¶Q1|1|x|¶Q2|3|x|x"
    model, notes = read(text)
    assert (model.graded, list(links_of(model))) == ((), ["Q1", "Q2"])
    assert "give the role “marks” to: column B (“Marks”)." in " ".join(notes)
    model, _ = read(text, role="Marks=marks")
    assert [item.id for item in model.items] == ["Q1", "Q2"]
    assert [links_of(model)[step] for step in model.item("Q2").steps] == [["add", "carry"]] * 3
    with pytest.raises(FormatError, match=r"row 3, column B .*“2.5” must be a whole number from 1 to 50"):
        read(text.replace("3", "2.5"), role="B=marks")


def test_any_role_and_the_row_of_headings_can_be_chosen():
    text = "a|b|c|d|e¶code|ref|add|spare|carry¶k|q1|1|1|0¶l|trial|1|0|0¶m|q2|1|0|1¶n|share|0.7|0|0.4"
    roles = ["B=question", "spare=ignore", "A=label", "4=ignore", "6=prior"]
    model, _ = read(text, headings="2", role=roles)
    assert links_of(model) == {"q1": ["add"], "q2": ["add", "carry"]}
    assert ([each.label for each in model.questions], [each.prior for each in model.skills]) == (
        ["k", "m"],
        [0.7, 0.4],
    )
    turned = "Skill|Q1|Q2¶add|x|x¶carry||x"
    assert links_of(read(turned, role=["2=ignore", "B=ignore"]).model) == {"Q2": ["carry"]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"role": "Z=skill"}, "names no row or column"),
        ({"role": "skill"}, "names no row or column"),
        ({"role": "B=prior"}, "must be one of question, part"),
        ({"role": ["B=gate", "C=gate"]}, "column C .*the gate is given a second time"),
        ({"headings": "9"}, "must be 'none' or the number"),
    ],
)
def test_choices_that_make_no_sense_are_refused(options, message):
    with pytest.raises(FormatError, match=message):
        read("id|a|b¶q|1|0", **options)


def test_a_matrix_comes_before_a_list_and_a_list_before_other_sheets():
    notes, listing = [["Read me", "first"]], [["Question", "Topic"], ["Q1", "Sums"]]
    matrix = [["Question", "add"], ["Q1", "x"]]
    assert links_of(read_q_matrix(workbook(A=notes, B=listing, C=matrix)).model) == {"Q1": ["add"]}
    assert links_of(read_q_matrix(workbook(A=notes, B=listing)).model) == {"Q1": ["Sums"]}
