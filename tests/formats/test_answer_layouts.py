"""One small class, written in each layout that we read. All must give the same answers."""

from contextlib import suppress
from random import Random

import pytest

from noisygate import FormatError
from noisygate.formats.answers import Options, lay_out, read_answers, read_key
from noisygate.formats.answers.new_questions import new_questions
from noisygate.formats.answers.roles import ROWS
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.classes import text, through_pandas, through_r
from tests.formats.samples import model_of, question_of, workbook
from tests.formats.workbooks import ods, xls

TEXTS = ["Capital of Peru?", "Half of 18 / 2", "Is ice lighter than water?"]
MODEL = model_of([], [question_of(f"Q{at}", "or", 0.1, {}, label=text) for at, text in enumerate(TEXTS, 1)])
NUMBERS = (1, 2, 3)
FULL = (1, 4, 2)
KEY = ("Lima", "4.5", "True")
OTHER = ("Quito", "9", "False")
CLASS = {"ana": (1, 0, 1), "ben": (0, 0, 1), "cem": (1, 1, 0), "dee": (0, 1, 1)}


def points(marks):
    return [mark * full for mark, full in zip(marks, FULL, strict=True)]


def chosen(marks, key=KEY, other=OTHER):
    return [key[at] if mark else other[at] for at, mark in enumerate(marks)]


def flat(groups):
    return [cell for group in groups for cell in group]


def wide(header, row, before=(), after=()):
    return [header, *before, *(row(name, marks) for name, marks in CLASS.items()), *after]


def each(template):
    return flat(template.format(n=n, text=TEXTS[n - 1], full=FULL[n - 1]).split("|") for n in NUMBERS)


def sheet(cells=list, header=("Name", "Q1", "Q2", "Q3"), **more):
    return wide(list(header), lambda name, marks: [name, *cells(marks)], **more)


def log(header, row):
    return [header, *(row(name, at, CLASS[name][at]) for at in (2, 0, 1) for name in CLASS)]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def beside(cells):
    return lambda marks: flat(cells(at, chosen(marks)[at], points(marks)[at]) for at in range(3))


def letters(marks):
    return chosen(marks, "BDA", "CAB")


def truths(marks):
    return chosen(marks, ("False", "True", "False"), ("True", "False", "True"))


def moodle(header, cells, after=()):
    return wide(
        header,
        lambda name, marks: [name, "Lee", f"{name}@example.org", "Done", sum(points(marks)), *cells(marks)],
        after=after,
    )


MOODLE = ["Surname", "First name", "Email address", "State", "Grade/7.00"]
FINNISH = ["Sukunimi", "Etunimi", "Sähköpostiosoite", "Tila", "Arvosana/7,00"]
LAYOUTS = {
    "Moodle grades": moodle(
        MOODLE + each("Q. {n} /{full}.00"), points, [["Overall average", "", "", "", 4, 0.5, 2, 1.5]]
    ),
    "Moodle grades, in words that we do not know": moodle(
        ["Perekonnanimi", "Eesnimi", "Meiliaadress", "Olek", "Hinne/7,00", *each("K {n} /{full},00")],
        points,
        [["Üldine keskmine", "", "", "", 4, "0,50", "2,00", "1,50"]],
    ),
    "Moodle grades, with dates that start like a question": wide(
        ["Nachname", "Begonnen", *each("F {n} /{full},00")],
        lambda name, marks: [name, f"{sum(marks)}. Mai 2026 09:02", *points(marks)],
    ),
    "Moodle responses": moodle(
        MOODLE + each("Question {n}|Response {n}|Right answer {n}"),
        beside(lambda at, said, _: [TEXTS[at], said, KEY[at]]),
    ),
    "Moodle responses, French": moodle(
        MOODLE + each("Réponse {n}|Réponse correcte {n}"), beside(lambda at, said, _: [said, KEY[at]])
    ),
    "Moodle responses, Finnish": moodle(
        FINNISH + each("Vastaus {n}|Oikea vastaus {n}"), beside(lambda at, said, _: [said, KEY[at]])
    ),
    "Canvas": sheet(beside(lambda _, said, got: [said, got]), ["name", *each("8810{n}: {text}|{full}.0")]),
    "Canvas, new quizzes": sheet(
        beside(lambda at, said, got: [900 + at, "choice", said, got, "Graded"]),
        ["Name", *each("ItemID|ItemType|{text}|EarnedPoints|Status")],
    ),
    "Google Forms, Polish": sheet(
        beside(lambda at, said, got: [said, f"{got}.00 / {FULL[at]}", ""]),
        ["Imię", *each("{text}|{text} [Wynik]|{text} [Opinia]")],
    ),
    "Microsoft Forms, Czech": sheet(
        beside(lambda _, said, got: [said, got, ""]),
        ["Jméno", *each("{text}|Body – {text}|Zpětná vazba – {text}")],
    ),
    "Gradescope": sheet(points, ["Name", *each("{n}: Question {n} ({full}.0 pts)")]),
    "Blackboard, marked by hand": sheet(
        beside(lambda at, said, got: [TEXTS[at], said, FULL[at], 0, got or ""]),
        ["Username", *each("Question {n}|Answer {n}|Possible Points {n}|Auto Score {n}|Manual Score {n}")],
    ),
    "Blackboard, in an order for each learner": wide(
        ["Username", *each("Question {n}|Answer {n}|Possible Points {n}|Auto Score {n}")],
        lambda name, marks: [
            name,
            *flat(
                [TEXTS[at], "x", FULL[at], points(marks)[at]]
                for at in ((2, 0, 1) if name < "c" else (1, 2, 0))
            ),
        ],
    ),
    "Blackboard, by question": log(
        ["Username", "Question ID", "Question", "Answer", "Possible Points", "Auto Score", "Manual Score"],
        lambda name, at, mark: [name, f"Question ID {at + 1}", TEXTS[at], "x", FULL[at], mark * FULL[at], ""],
    ),
    "Microsoft Forms, with a question for the name": [
        ["ID", "Vardas ir pavardė", *each("{text}|Taškai – {text}")],
        *(
            [at, name, *beside(lambda _, said, got: [said, got])(marks)]
            for at, (name, marks) in enumerate(CLASS.items(), 7)
        ),
    ],
    "R/exams": wide(
        ["name", "points", *each("answer.{n}|solution.{n}|check.{n}|points.{n}")],
        lambda name, marks: [
            name,
            sum(points(marks)),
            *beside(lambda at, said, got: [said, KEY[at], int(got > 0), got])(marks),
        ],
    ),
    "options between a question and its score": sheet(
        beside(lambda at, said, got: [said, *[1, 0] * (at > 0), got]),
        ["Name", "Item 1", "Score", "Item 2", "A", "B", "Score", "Item 3", "A", "B", "Score"],
    ),
    "rows about the questions above the names' heading": [
        ["Sarja", "", "Summat", "Summat", "Summat"],
        ["Tehtävän järjestys", "", *NUMBERS],
        ["Määräaika", "", "4.3.2026", "4.3.2026", "4.3.2026"],
        ["Arvo", "", *FULL],
        *wide(["Name", "Section", "TILA", "TILA", "TILA"], lambda name, marks: [name, 1, *points(marks)]),
    ],
    "a log made from Canvas": log(
        ["name", "question", "response", "points_possible", "points_earned"],
        lambda name, at, mark: [name, f"8810{at}: {TEXTS[at]}", "x", FULL[at], mark * FULL[at]],
    ),
    "ZipGrade": sheet(
        beside(lambda at, said, got: [said, KEY[at], got, "C" if got else "X"]),
        ["LastName", *each("Stu{n}|PriKey{n}|Points{n}|Mark{n}")],
    ),
    "Kahoot": log(
        [
            "Question Number",
            "Answer 1",
            "Answer 2",
            "Player",
            "Answer",
            "Score (points)",
            "Correct / Incorrect",
        ],
        lambda name, at, mark: [
            f"{at + 1} Quiz",
            "a",
            "b",
            name,
            "a",
            900 * mark,
            "Correct" if mark else "Incorrect",
        ],
    ),
    "a log with numbered questions": log(
        ["student", "item", "correct"], lambda name, at, mark: [name, at + 1, mark]
    ),
    "a log of responses": log(
        ["Pupil", "Question", "Answer", "Correct"],
        lambda name, at, mark: [name, f"Q{at + 1}", (OTHER, KEY)[mark][at], KEY[at]],
    ),
    "a log in words that we do not know": log(
        ["Tanuló", "Kérdés", "Pont"], lambda name, at, mark: [name, f"Q{at + 1}", mark]
    ),
    "a log without headings": log([], lambda name, at, mark: [name, f"Q{at + 1}", mark]),
    "a log with a total": [
        *log(["id", "item", "resp"], lambda name, at, mark: [name, at + 1, mark]),
        ["Total", "", 7],
    ],
    "full marks in words that we half know": sheet(points, before=[["Max pontszám", *FULL]]),
    "a key row": sheet(letters, before=[["Answer key", *"BDA"]]),
    "a key row at the end": sheet(chosen, after=[["Corrigé", *KEY]]),
    "a key above the headings": [["Lösung", *"BDA"], *sheet(letters)],
    "a key to true and false": sheet(truths, before=[["Key", *"FTF"]]),
    "a key to numbered options": sheet(lambda marks: chosen(marks, "214", "132"), before=[["Key", 2, 1, 4]]),
    "a key above answers that are marked": sheet(before=[["Key", *"BDA"]]),
    "a row of full marks": sheet(points, before=[["Out of", *FULL]]),
    "full marks called Max": sheet(points, before=[["Max", *FULL]]),
    "full marks called Total": sheet(points, before=[["Total", *FULL]]),
    "full marks with no label": sheet(points, before=[["", *FULL]]),
    "full marks in the headings": sheet(points, ["Name", "Q1 (1 mark)", "Q2 [4]", "Frage 3 (2 Punkte)"]),
    "statistics": sheet(
        after=[["Total", 2, 2, 3], ["Class average", "50%", "50%", "75%"], ["Min", 0, 0, 0], ["Max", 1, 1, 1]]
    ),
    "statistics in words that we do not know": sheet(after=[["Összesen", 2, 2, 3], ["Átlag", 0.5, 0.5, 0.8]]),
    "wording and topics under the headings": sheet(before=[["", *TEXTS], ["Topic", "maps", "sums", "ice"]]),
    "dashes under the headings": sheet(before=[["", "-", "-", "-"]]),
    "numbers for headings": sheet(header=["Name", *NUMBERS]),
    "numbers under full marks": [["Max marks", *FULL], *sheet(points, ["Name", *NUMBERS])],
    "answer and score under each question": [
        ["Name", "Q1", "", "Q2", "", "Q3", ""],
        *sheet(beside(lambda _, said, got: [said, got]), ["", *each("Answer|Score")]),
    ],
    "a score beside true and false": sheet(
        lambda marks: flat(zip(truths(marks), marks, strict=True)), ["Name", *each("Q{n}|Q{n}_score")]
    ),
    "the subject first": wide(
        ["Subject", "Class", "Wer", "Q1", "Q2", "Q3"], lambda name, marks: ["Maths", "7B", name, *marks]
    ),
    "R's row numbers": wide(["X", "kod", "Q1", "Q2", "Q3"], lambda name, marks: [ord(name[0]), name, *marks]),
    "a row for each question": turned(
        sheet(points, ["Question", *NUMBERS], before=[["Text", *TEXTS], ["Marks", *FULL]])
    ),
    "a row for each question, with its kind, key and weight": turned(
        sheet(
            lambda marks: chosen(marks, "214", "132"),
            ["Item code", "Q1", "Q2", "Q3"],
            before=[
                ["Section", "", "", ""],
                ["Type", "MC", "MC", "MC"],
                ["Correct response", 2, 1, 4],
                ["Weight", 1, 1, 1],
            ],
        )
    ),
    "a row for each question, with a key": turned(
        sheet(letters, ["", "Q1", "Q2", "Q3"], before=[["Key", *"BDA"]])
    ),
}


def read(rows, /, model=MODEL, **options):
    return read_answers(text(rows), "", model, **options)


def answers_in(result):
    table = result.table.sort_index(axis=1)
    return {name[:3]: tuple(row) for name, row in zip(table.index, table.to_numpy().tolist(), strict=True)}


def is_the_class(result):
    return len(result.table) == len(CLASS) and answers_in(result) == CLASS


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.usefixtures("sound_workbooks")
def test_each_layout_in_each_kind_of_file(layout):
    rows = LAYOUTS[layout]
    titled = [["Autumn test"], [], *rows]
    for data in (
        text(rows),
        text(titled, ";"),
        text(rows, "\t").encode("utf-16"),
        workbook(A=titled),
        ods(rows),
        xls(rows),
    ):
        result = read_answers(data, "", MODEL)
        assert (answers_in(result), len(result.table)) == (CLASS, len(CLASS))


@pytest.mark.parametrize(
    "rows",
    [
        sheet(letters),
        sheet(chosen),
        moodle(MOODLE + each("Response {n}"), truths),
        wide(["Email", "Score", *TEXTS], lambda name, marks: [name, f"{sum(marks)} / 3", *truths(marks)]),
        wide(["Name", "Q1", "Q2", "Q3", "Total"], lambda name, marks: [name, *truths(marks), sum(marks)]),
        wide(
            ["Name", "Q1", "Q2", "Q3", "Points"], lambda name, marks: [name, *truths(marks), 10 * sum(marks)]
        ),
        sheet(lambda marks: chosen(marks, "214", "132")),
        log(["Learner", "Question", "Answer"], lambda name, at, mark: [name, at + 1, (OTHER, KEY)[mark][at]]),
    ],
)
def test_responses_need_a_key(rows):
    with pytest.raises(ChoiceNeededError) as raised:
        read(rows)
    assert "key" in (raised.value.option, *raised.value.instead)
    cells = set(flat(rows))
    key = next(key for key in (KEY, "BDA", ("False", "True", "False"), "214") if cells >= set(key))
    assert is_the_class(read(rows, key=dict(zip(("Q1", "Q2", "Q3"), key, strict=True))))


@pytest.mark.parametrize(
    "key",
    [
        "question,answer\nQ1,B\nQ2,D\nQ3,A",
        "1;B\n2;D\n3;A",
        "Q3,Q1,Q2\nA,B,D",
        "Name,Q1,Q2,Q3\nKey,B,D,A",
        "Item,Points,Correct answer,Topic\n1,2,B,maps\n2,1,D,sums\n3,1,A,ice",
        workbook(Class=sheet(letters), Key=[[label, key] for label, key in zip(TEXTS, "BDA", strict=True)]),
    ],
    ids=range(6),
)
def test_keys_in_a_file_of_their_own(key):
    assert read_key(key, "", MODEL) == {"Q1": "B", "Q2": "D", "Q3": "A"}


def test_a_key_that_fits_nothing_is_refused():
    with pytest.raises(FormatError, match="names none of the model's questions"):
        read_key("B\nD\nA", "", MODEL)
    assert read_key("B\nD\nA", "", MODEL, by_position=True) == {"Q1": "B", "Q2": "D", "Q3": "A"}
    with pytest.raises(FormatError, match="not one response is the same as the key"):
        read(sheet(chosen), key={"Q1": "B", "Q2": "D", "Q3": "A"})


@pytest.mark.parametrize(
    "rows",
    [
        sheet()[1:],
        sheet(lambda marks: ["".join(map(str, marks))])[1:],
        sheet(header=["", "maps", "sums", "ice"]),
        sheet(header=["Name", 0, 1, 2]),
        sheet(points, ["Name", "Term 1", "Term 2", "Term 3"]),
        wide(["Name", "Class", "a", "b", "c", "Total"], lambda name, marks: [name, "7B", *marks, sum(marks)]),
        sheet(beside(lambda _, said, got: [said, got]), ["name", *each("8810{n}: Other {n}|{full}.0")]),
        log(["user_id", "item_id", "score"], lambda name, at, mark: [name, at, mark]),
    ],
)
def test_other_headings_match_by_position_only_when_asked(rows):
    with pytest.raises(ChoiceNeededError) as raised:
        read(rows)
    assert raised.value.option == "by_position"
    assert is_the_class(read(rows, by_position=True))


def test_the_teacher_may_answer_a_form_whose_questions_have_no_titles():
    rows = [["Name", "Roll no", "", "", ""], ["Ms Lee", "KEY", *"BDA"]]
    rows += [[name, f"7B{at}", *letters(marks)] for at, (name, marks) in enumerate(CLASS.items())]
    assert is_the_class(read(rows, by_position=True))


def test_the_export_of_one_question_has_its_marks_under_score():
    rows = wide(
        ["Submission ID", "Name", "Score", "Neat"], lambda name, marks: [ord(name[0]), name, marks[0], "true"]
    )
    model = model_of([], [question_of("Q1", "or", 0.1, {})])
    table = read([*rows, [], ["Rubric", "", 0, 1]], model, by_position=True).table
    assert table["Q1"].to_dict() == {name: marks[0] for name, marks in CLASS.items()}


def test_questions_with_the_same_number_go_by_the_heading_above_them():
    model = model_of([], [question_of(name, "or", 0.1, {}) for name in ("May Q1", "May Q2", "Oct Q1")])
    assert is_the_class(read([["", "May", "", "Oct"], *sheet(header=["Name", "Q1", "Q2", "Q1"])], model))


def test_by_position_needs_as_many_columns_as_questions():
    assert read([[1, 0, 1], [0, 0, 1]], by_position=True).table.to_numpy().tolist() == [[1, 0, 1], [0, 0, 1]]
    with pytest.raises(FormatError, match="3 questions, and the table 4 columns"):
        read([[1, 0, 1, 1], [0, 0, 1, 0]], by_position=True)


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize(("ids", "parts"), [(("1a", "1b", "2"), "ab"), (("1.1", "1.2", "2"), "12")])
def test_a_number_given_once_for_its_parts(turn, ids, parts):
    model = model_of([], [question_of(name, "or", 0.1, {}) for name in ids])
    rows = [["Question", 1, "", 2], *sheet(header=["Part", *parts, ""])]
    assert is_the_class(read(turn(rows), model))


def test_a_learner_is_never_the_headings():
    model = model_of([], [question_of(name, "or", 0.1, {}) for name in "123"])
    assert is_the_class(read(sheet(), model))
    for rows in (sheet(header=["Name", "a", "b", "c"]), sheet()[1:]):
        with pytest.raises(ChoiceNeededError, match="no heading matches"):
            read(rows, model)


def test_learners_whose_names_are_also_labels_stay():
    rows = [
        ["First name", "Last name", "Q1", "Q2"],
        ["Ana", "Key", 1, 1],
        ["Max", "", 1, 0],
        ["Min", "", 0, 0],
        ["Mark", "", 1, 1],
    ]
    assert list(read(rows).table.index) == ["Ana Key", "Max", "Min", "Mark"]


def test_a_first_row_unlike_the_learners_is_not_scored_as_one():
    def coded(cells):
        return [[f"L{at}", *cells(marks)] for at, marks in enumerate(CLASS.values())]

    header = ["Name", *NUMBERS]
    assert len(read([header, ["Enintään", *FULL], *coded(points)]).table) == len(CLASS)
    with pytest.raises(ChoiceNeededError, match="what learners chose"):
        read([header, ["Megoldás", *truths((1, 1, 1))], *coded(truths)])


def test_shuffled_questions_need_marks_in_every_place():
    rows = [row[:-1] for row in LAYOUTS["Blackboard, in an order for each learner"]]
    with pytest.raises(FormatError, match="only some have a column of marks"):
        read(rows)


def test_a_key_and_an_average_far_down_are_found():
    learners = [[f"L{at}", "AB"[at % 2]] for at in range(500)]
    assert read([["Name", "Q1"], *learners, ["Key", "B"]]).table["Q1"].tolist() == [0, 1] * 250
    learners = [[f"L{at}", at % 2, 1, at % 4 // 3] for at in range(500)]
    assert len(read([["Name", *NUMBERS], *learners, ["Átlag", 0.5, 1, 0.25]]).table) == 500


@pytest.mark.parametrize("save", [through_pandas, through_r])
@pytest.mark.parametrize("layout", [name for name in LAYOUTS if "without headings" not in name])
def test_a_file_that_r_or_pandas_saved_again_reads_as_before(layout, save):
    assert is_the_class(read_answers(save(LAYOUTS[layout]), "", MODEL))


def test_the_user_can_give_every_role():
    rows = [
        ["x", "y", "z", "w", "v"],
        ["·", "?", *"BDA"],
        *([9, name, *letters(marks)] for name, marks in CLASS.items()),
    ]
    for questions in (["C:E=questions"], ["z:v=Q1:Q3"], ["E=id:Q3", "C=Capital of Peru?", "w=q2"]):
        assert is_the_class(read(rows, headings="1", role=["B=name", "2=key", *questions]))
    assert read(LAYOUTS["Moodle grades"], names="b, Surname").table.index[0] == "ana Lee"
    assert read(LAYOUTS["Moodle grades"], names="email address").table.index[0] == "ana@example.org"
    with pytest.raises(FormatError, match=r"no column “Who”.*“Surname”"):
        read(LAYOUTS["Moodle grades"], names="Who")


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if "log" not in name or "numbered" in name])
def test_a_file_starts_a_model_that_then_reads_it(layout):
    found = new_questions(lay_out(text(LAYOUTS[layout]), "", model_of([], []), Options()))
    model = model_of([], [question_of(each.id, "or", 0.1, {}, label=each.label) for each in found])
    table = read(LAYOUTS[layout], model).table
    assert sorted(table.to_numpy().T.tolist()) == sorted(turned(CLASS.values()))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_layout_is_read_or_refused_in_words(seed):
    random = Random(seed)
    scraps = [
        "",
        "0",
        "1",
        "-1",
        "1e400",
        "0/0",
        "1/0",
        "Q1",
        "Q1 /0",
        "Key",
        "Max",
        "Total",
        "Points",
        "x",
        "-",
    ]
    for layout in LAYOUTS.values():
        rows = [list(row) for row in random.choice([layout, layout, turned(layout[-2:])])]
        for row in random.choices(rows, k=random.choice([1, 2, 8])):
            at = random.randrange(len(row) + 1)
            row[at : at + random.choice([0, 1, 1, 9])] = random.choices(scraps, k=random.choice([0, 1, 1]))
        options = {"by_position": random.random() < 0.2, "rows": random.choice([None, None, None, *ROWS])}
        with suppress(FormatError):
            assert read(rows, pass_mark=0.5, **options).table.isin([0, 1, float("nan")]).all(axis=None)
        with suppress(FormatError):
            new_questions(lay_out(text(rows), "", model_of([], []), Options(**options)))
        with suppress(FormatError):
            read_key(text(rows), "", MODEL)
