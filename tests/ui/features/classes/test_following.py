"""Keeping classes, parallel classes and progress, through the browser's commands and the real pages."""

import io
import re
from copy import copy
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate import limits
from noisygate.elicitation.experts.blind import blind_copy
from noisygate.formats.model_file import dumps
from noisygate.formats.tables.writing import workbook_file
from noisygate.inference import draw_learners
from noisygate.model.edits import AddEither, AddLink, AddQuestion, Delete, Rename, SetMarks, SetValue, apply
from noisygate.store import StorageError, Store
from noisygate.store import tables as store_tables
from noisygate.store.errors import BUSY
from noisygate.ui.core import mounting
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.classes import tables
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.following import ProgressView
from noisygate.ui.features.classes.keeping import day_to_keep
from noisygate.ui.features.start.commands import next_test
from noisygate.ui.features.uploads.class_upload import ClassUpload
from testbed.oracles import build
from tests.models import equations, quiz
from tests.ui.user import FirstSight, User

TEST = build(
    {"add": 0.5, "carry": 0.5},
    {f"q{n}": ("and", 0.05, {"add" if n <= 3 else "carry": 0.1}) for n in range(1, 7)},
)
NAMES = [
    f"{first} {last}" for first in ("Zuleika", "Ödön", "Bartek") for last in ("Quill", "Vane", "Oak", "Ng")
]


def drawn(seed, names=NAMES):
    table = draw_learners(TEST, len(names), np.random.default_rng(seed)).table()
    return table.set_axis(pd.Index(names, name="learner")).astype(int)


def file(name, table):
    return ClassUpload(name, table.to_csv().encode())


class Teacher(User):
    @property
    def room(self):
        return Classroom.of(self.visit.workspace)

    def keep(self, name, table, day="2026-03-04"):
        self.room.load(file(f"{name}.csv", table))
        assert self.do("look_at_class", day=day) + self.do("keep_class") == []
        return self

    def go_to(self, model_id, is_shared=False):
        """In a new tab of a new process."""
        self.visit = Visit(Store(self.visit.store.path.parent), is_shared)
        self.visit.arrive("class", model_id)
        self.saved = self.visit.workspace.saved
        return self

    def reload(self):
        return self.go_to(self.saved.id)

    def sit_the_next_test(self, name, table, day="2026-05-06"):
        self.do("new_test", id=self.saved.id)
        self.go_to(self.visit.destination.model)
        for question in TEST.questions:
            self.saved.apply(AddQuestion(id=question.id))
            self.saved.apply(AddLink(question=question.id, skill=question.links[0].skill))
        return self.keep(name, table, day)

    @property
    def stored(self):
        return b"".join(path.read_bytes() for path in self.visit.store.path.parent.iterdir())


@pytest.fixture
def teacher(tmp_path):
    return Teacher(tmp_path, TEST)


def text(parts, key):
    return " ".join(FirstSight(parts[key]["html"]).text.split())


def calibrated(model, table):
    return ng.score(ng.calibrate(model, table).model, table).to_numpy()


def test_a_class_is_stored_only_when_that_is_asked_for(teacher, draw):
    teacher.room.load(file("7B.csv", drawn(0)))
    teacher.do("look_at_class", form="keep")
    assert "Keep this class on this computer" in text(draw(teacher, "class"), "class_sources")
    assert b"Zuleika" not in teacher.stored
    assert teacher.room.at_risk
    teacher.do("keep_class")
    assert b"Zuleika" in teacher.stored
    assert not teacher.room.at_risk


def test_a_kept_class_reopens_with_its_results_and_follows_the_model(teacher, draw):
    table = drawn(0)
    teacher.keep("7B", table).reload()
    assert "7B 12 learners, 4 Mar 2026. Kept" in text(draw(teacher, "class"), "class_sources")
    assert teacher.room.summary().names == NAMES
    assert teacher.room.summary().mastery == pytest.approx(calibrated(TEST, table))
    teacher.do("look_at_class", is_calibrated=False)
    teacher.saved.apply(SetValue(parameter=ng.Prior("add"), value=0.2))
    teacher.saved.apply(Delete(nodes=("q6",)))
    expected = ng.score(teacher.saved.model, table.drop(columns="q6"))
    assert teacher.reload().room.summary().mastery == pytest.approx(expected.to_numpy())
    teacher.do("undo")
    assert teacher.room.answers.table["q6"].tolist() == table["q6"].tolist()


def test_answers_never_pass_unnoticed_to_another_question(teacher, draw):
    teacher.keep("7B", drawn(0))
    for edit in (
        Delete(nodes=("q1", "q2")),
        AddQuestion(id="q1", label="Something else"),
        AddQuestion(id="again", label="q2"),
        Rename(id="q3", label="Third"),
        SetMarks(question="q4", marks=3),
    ):
        teacher.saved.apply(edit)
    said = text(draw(teacher, "class"), "class_sources")
    assert re.findall("answered “(\\w+)”, which now counts as “([\\w ]+)”", said) == [
        ("q1", "Something else"),
        ("q3", "Third"),
    ]
    assert "the number of marks has changed since the answers were kept: “q4”." in said
    teacher.do("settle_question", places=[0], counts=False)
    teacher.do("settle_question", places=[2], counts=True)
    said = text(draw(teacher.reload(), "class"), "class_sources")
    assert "now counts" not in said
    assert "No kept answers count for “Something else”" in said
    assert list(teacher.room.answers.table) == ["again", "q3", "q5", "q6"]
    assert teacher.room.answers.table["again"].tolist() == drawn(0)["q2"].tolist()


def test_an_exported_class_reads_back_with_its_name_and_date(tmp_path):
    teacher, table = Teacher(tmp_path, equations("any")), pd.DataFrame({"1": [1, 0, None], "2": [2, None, 1]})
    teacher.keep("7B", table.set_axis(pd.Index(["Zoë", "=Ben", "Di"], name="learner")))
    kept = teacher.room.sitting
    teacher.do("export_class", id=kept.id, name="7B")
    teacher.room.load(ClassUpload("elsewhere.csv", teacher.visit.replies[0].file.data))
    teacher.do("delete_class", name="7B")
    assert teacher.do("keep_class") == []
    again = teacher.room.sitting
    assert (again.day, again.questions) == (kept.day, kept.questions)
    assert [(each.name, each.class_name, each.marks) for each in again.learners] == [
        ("Zoë", "7B", (1, 2)),
        ("=Ben", "7B", (0, None)),
        ("Di", "7B", (None, 1)),
    ]


def test_no_name_enters_a_model_a_copy_or_the_history(teacher, draw):
    teacher.keep("Upper Quillons", drawn(0))
    draw(teacher, "update")
    assert teacher.do("keep_calibrated") + teacher.do("try_learner", row=0) == []
    model = teacher.saved.model
    history = " ".join(step.summary for step in teacher.saved.history())
    shared = [dumps(model), dumps(blind_copy(model, "A", with_links=True)), history]
    assert not re.search("Zuleika|Quill", " ".join([*shared, teacher.visit.memento().model_dump_json()]))
    teacher.do("delete_class", name="Upper Quillons")
    assert not re.search(b"Zuleika|Quill", teacher.stored)


def test_a_learner_is_erased_from_every_sitting_and_a_model_with_its_own(teacher):
    first = teacher.saved.id
    teacher.keep("7B", drawn(0, ["Zuleika Quill", "Zuleika Quil", "Bartek Oak"]))
    teacher.sit_the_next_test("7B", drawn(1, ["QUILL, Zuleika", "Ödön Vane"]))
    [warning] = teacher.do("delete_learner", id=teacher.room.sitting.learners[0].id)
    assert "Still kept, as they may be someone else: “Zuleika Quil” in “7B”" in warning
    assert not re.search(b"(?i)quill", teacher.stored)
    teacher.do("delete", id=first)
    assert (b"Bartek" in teacher.stored, b"Vane" in teacher.stored) == (False, True)


def test_a_shared_server_keeps_and_shows_no_classes_unless_its_host_says(teacher, draw, monkeypatch):
    monkeypatch.delenv("NOISYGATE_KEEP_CLASSES", raising=False)
    teacher.keep("7B", drawn(0)).go_to(teacher.saved.id, is_shared=True)
    assert "7B" not in str(draw(teacher, "class"))
    teacher.room.load(file("7C.csv", drawn(1, ["Hepzibah"])))
    assert "Keep" not in text(draw(teacher, "class"), "class_sources")
    assert teacher.do("keep_class") == ["This server keeps no classes."]
    assert b"Hepzibah" not in teacher.stored
    monkeypatch.setenv("NOISYGATE_KEEP_CLASSES", "1")
    assert "Kept on this server" in text(
        draw(teacher.go_to(teacher.saved.id, True), "class"), "class_sources"
    )


@pytest.mark.parametrize(("day", "most", "reason"), [("0020-01-01", 99, "whole date"), ("", 11, "too large")])
def test_what_cannot_be_kept_stays_open(teacher, monkeypatch, day, most, reason):
    monkeypatch.setattr(limits, "KEPT_LEARNERS", most)
    teacher.room.load(file("7B.csv", drawn(0)))
    teacher.do("look_at_class", day=day)
    assert reason in teacher.do("keep_class")[0]
    assert (teacher.room.kept, teacher.room.summary().names) == ([], NAMES)


PARALLEL = {"7A": drawn(1, [f"A{n}" for n in range(9)]), "7B": drawn(2, [f"B{n}" for n in range(7)])}


def as_files(teacher):
    teacher.room.load(*(file(f"{name}.csv", table) for name, table in PARALLEL.items()))


def as_sheets(teacher):
    sheets = {
        name: [["learner", *table], *table.reset_index().to_numpy().tolist()]
        for name, table in PARALLEL.items()
    }
    teacher.room.load(ClassUpload("Year 7.xlsx", workbook_file(sheets | {"Notes": [["Nothing"]]})))
    teacher.room.read()
    teacher.do("read_every_sheet")


def as_a_column(teacher):
    teacher.room.load(file("Year 7.csv", pd.concat(PARALLEL, names=["Class"]).swaplevel()))


def one_after_the_other_was_kept(teacher):
    teacher.keep("7A", PARALLEL["7A"]).reload().room.add(file("7B.csv", PARALLEL["7B"]))


def apart_at_first(teacher):
    kept = teacher.keep("7A", PARALLEL["7A"]).room.sitting
    teacher.room.load(file("7B.csv", PARALLEL["7B"]))
    teacher.do("open_sitting", id=kept.id, with_files=True)


@pytest.mark.parametrize(
    "bring", [as_files, as_sheets, as_a_column, one_after_the_other_was_kept, apart_at_first]
)
def test_parallel_classes_are_calibrated_together_and_shown_apart(teacher, draw, bring):
    bring(teacher)
    expected = calibrated(TEST, pd.concat(PARALLEL.values()))
    for _ in ("as brought", "as kept"):
        teacher.do("look_at_class", tab="side_by_side")
        assert "7A 9 learners 7B 7 learners" in text(draw(teacher, "class"), "side_by_side")
        teacher.do("look_at_class", class_name="7B")
        assert teacher.room.summary().mastery == pytest.approx(expected[9:])
        teacher.do("try_learner", row=1)
        assert teacher.visit.workspace.view.learner == "B1"
        teacher.do("keep_class")
        teacher.reload()
    assert len(teacher.room.kept) == 1


def test_the_same_marks_count_alike_in_every_file(tmp_path):
    teacher = Teacher(tmp_path, quiz())
    best_is_four, best_is_two = b"learner,q1\nAda,4\nBo,2\nCy,0\n", b"learner,q1\nDi,2\nEd,0\n"
    teacher.room.load(ClassUpload("7B.csv", best_is_two), ClassUpload("7A.csv", best_is_four))
    teacher.room.read()
    teacher.do("arrange_table", upload="class", option="pass_mark", value="75%")
    assert teacher.room.answers.table["q1"].to_dict() == {"Di": 0, "Ed": 0, "Ada": 1, "Bo": 0, "Cy": 0}
    teacher.do("remove_file", place=1)
    assert teacher.room.answers.table["q1"].to_dict() == {"Di": 1, "Ed": 0}

    teacher.room.load(ClassUpload("7A.csv", best_is_four))
    teacher.do("arrange_table", upload="class", option="pass_mark", value="75%")
    teacher.do("keep_class")
    teacher.reload().room.add(ClassUpload("7C.csv", b"learner,q1\nFay,3\nGus,2\nHal,0\n"))
    assert teacher.room.answers.table["q1"].tolist() == [1, 0, 0, 1, 0, 0]
    teacher.room.add(ClassUpload("7B.csv", best_is_two))
    assert teacher.room.answers.table["q1"]["Di"] == 0


def test_a_doubt_in_any_file_is_shown_and_so_is_one_class_brought_twice(teacher, draw):
    teacher.room.load(file("7B.csv", drawn(0)), file("7B.csv", drawn(1).rename(columns={"q6": "six"})))
    said = text(draw(teacher, "class"), "class_sources")
    assert "“7B” and “7B (2)” have mostly the same names" in said
    assert "taken as not asked: “q6”" in said


def test_the_next_test_has_the_skills_and_their_prerequisites_alone():
    model = ng.elicit(equations("any"), {"expand": 0.7}, together=0.6)
    model = apply(model, AddLink(question="1", skill="formula"))
    model = apply(model, AddEither(id="either", question="1", skills=("expand", "formula")))
    new = next_test(model.model_copy(update={"classes": ("abc",)}))
    assert (new.items, new.classes, new.together) == ((), (), 0.6)
    assert new.reported_skills == model.reported_skills
    assert not any(skill.id == "either" for skill in new.skills)


def sat_twice(teacher):
    before, after = drawn(0), drawn(1)
    before.iloc[:2], after.iloc[:2] = [[0, 0, 0, 1, 1, 1], [1] * 6], [[1, 1, 1, 0, 0, 0], [1] * 6]
    spelt = {name: ", ".join(reversed(name.upper().split())) for name in NAMES} | {NAMES[1]: "Z. Vane"}
    return teacher.keep("7B", before).sit_the_next_test("export (3)", after.rename(index=spelt)[::-1])


def test_progress_follows_each_learner_into_the_next_test(teacher, draw):
    parts = draw(sat_twice(teacher), "progress")
    assert "Progress of 7B" in text(parts, "progress_heading")
    assert "QUILL, ZULEIKA gained lost" in text(parts, "progress_learners")
    assert "Z. Vane not tested not tested" in text(parts, "progress_learners")
    [(earlier, later)] = ProgressView.of(teacher.visit.workspace).followed().matching.doubts
    teacher.do("match_learners", one=later[1].id, other=earlier[1].id)
    parts = draw(teacher.reload(), "progress")
    assert "Z. Vane kept kept" in text(parts, "progress_learners")
    assert "Is this one learner?" not in text(parts, "progress_names")

    followed = ProgressView.of(teacher.visit.workspace).followed()
    assert followed.results[1].summary.mastery == pytest.approx(teacher.room.summary().mastery)
    teacher.do("download_progress")
    rows = pd.read_csv(io.BytesIO(teacher.visit.replies[0].file.data)).to_numpy().tolist()
    assert rows[0] == ["QUILL, ZULEIKA", "add", "to learn", "can do", "gained"]
    gained = sum(row[1:2] + row[4:] == ["add", "gained"] for row in rows)
    assert f'title="{gained} gained"' in parts["progress_skills"]["html"].partition("carry</span>")[0]
    assert "Zuleika Vane is Z. Vane." in parts["progress_names"]["html"]
    teacher.do("forget_match", one=later[1].id, other=earlier[1].id)
    assert "Is this one learner?" in text(draw(teacher, "progress"), "progress_names")


def test_sittings_go_by_their_dates(teacher, draw):
    sat_twice(teacher).do("date_sitting", id=teacher.room.sitting.id, day="2026-01-01")
    assert "Zuleika Quill lost gained" in text(draw(teacher, "progress"), "progress_learners")


@pytest.mark.parametrize("gone", [[f"q{n}" for n in range(1, 7)], ["add", "carry"]])
def test_a_test_that_has_been_emptied_still_opens(teacher, draw, gone):
    sat_twice(teacher).saved.apply(Delete(nodes=tuple(gone)))
    assert "No learner was tested on one skill at both" in text(draw(teacher, "progress"), "progress_skills")
    assert "Draw your model first" in text(draw(teacher, "class"), "empty")


def test_a_test_that_was_made_apart_can_share_the_classes(teacher, draw):
    first = teacher.keep("7B", drawn(0)).saved.id
    teacher.go_to(teacher.visit.create(quiz(), "Made apart"))
    assert first in draw(teacher, "class")["kept_classes"]["html"]
    teacher.do("join_tests", id=first)
    assert "12 learners" in text(draw(teacher, "class"), "kept_classes")


def test_only_other_learners_are_offered_as_a_parallel_class(teacher, draw):
    teacher.keep("7B", drawn(0))
    for table, is_offered in ((PARALLEL["7A"], True), (drawn(1), False)):
        teacher.room.load(file("more.csv", table))
        assert ("7B sat this test on" in text(draw(teacher, "class"), "class_sources")) == is_offered


@pytest.mark.parametrize(
    ("gaining", "headline"),
    [(0, "On balance, no skill"), (3, "by 3 learners, which may be chance."), (4, "“add”, by 4 learners.")],
)
def test_a_few_changes_make_no_headline(teacher, draw, gaining, headline):
    before = drawn(0)
    before.iloc[::2, :3], before.iloc[1::2, :3] = 0, 1
    after = before.astype(float)
    after.iloc[: 2 * gaining, :3], after.iloc[-1, -1] = 1, None
    teacher.keep("7B", before).keep("7B", after, "2026-04-01")
    assert headline in text(draw(teacher, "progress"), "progress_skills")


def classes_kept(teacher):
    return [each.sitting.class_names for each in teacher.room.kept]


def test_renaming_and_deleting_touch_only_what_they_name(teacher):
    as_files(teacher)
    teacher.do("keep_class")
    teacher.keep("7B", 1 - PARALLEL["7B"], "2999-01-01").do("rename_class", old="7B", name=" 8B ")
    assert classes_kept(teacher) == [["7A", "8B"], ["8B"]]
    teacher.do("delete_class", name="8B", id=teacher.room.kept[0].sitting.id)
    assert classes_kept(teacher) == [["7A"], ["8B"]]


def test_the_button_beside_a_learner_deletes_that_learner(teacher):
    as_files(teacher)
    teacher.do("keep_class")
    teacher.do("look_at_class", class_name="7B")
    with patch.object(mounting, "mount") as mount:
        tables.show_learners(teacher.visit.workspace)
    assert re.findall('aria-label="Delete (.+?)"', mount.call_args.args[2]["html"]) == list(
        PARALLEL["7B"].index
    )


def test_a_class_that_joins_after_a_renaming_loses_nobody_their_answers(teacher):
    teacher.keep("7A", PARALLEL["7A"]).saved.apply(Rename(id="q1", label="First"))
    teacher.room.add(file("7B.csv", PARALLEL["7B"]))
    teacher.do("keep_class")
    assert teacher.room.answers.table["q1"].tolist() == pd.concat(PARALLEL.values())["q1"].tolist()
    teacher.do("export_class", id=teacher.room.sitting.id, name="7A")
    assert b"sat on,First,q2" in teacher.visit.replies[0].file.data


def test_progress_keeps_to_each_sittings_choice_of_numbers(teacher):
    teacher.keep("7B", drawn(0)).do("look_at_class", is_calibrated=False)
    teacher.keep("7B", drawn(1), "2026-04-01")
    first, second = ProgressView.of(teacher.visit.workspace).followed().results
    assert first.summary.mastery == pytest.approx(ng.score(TEST, drawn(0)).to_numpy())
    assert second.summary.mastery == pytest.approx(calibrated(TEST, drawn(1)))


def test_a_class_is_one_however_it_is_spelt_and_a_blank_has_a_name(teacher):
    teacher.room.load(file("all.csv", drawn(0).assign(Class=["7a", "7A", "7 B", ""] * 3)))
    assert {name: len(rows) for name, rows in teacher.room.classes.items()} == {
        "7a": 6,
        "7 B": 3,
        "No class": 3,
    }


def test_what_another_tab_erases_goes_here_too(teacher):
    watching = teacher.keep("7B", drawn(0)).room
    first = teacher.visit
    assert watching.sitting
    teacher.reload().do("delete_learner", id=watching.sitting.learners[0].id)
    first.arrive("class", teacher.saved.id)
    assert watching.answers.table.index.tolist() == NAMES[1:]


def join(teacher, name, table):
    teacher.room.add(file(f"{name}.csv", table))
    assert teacher.do("keep_class") == []


def test_classes_join_whatever_has_happened_to_the_questions_in_between(teacher):
    tables = [drawn(seed, [f"{letter}{n}" for n in range(5)]) for seed, letter in enumerate("ABCD")]
    teacher.keep("7A", tables[0]).saved.apply(Rename(id="q1", label="First"))
    join(teacher, "7B", tables[1])
    teacher.do("settle_question", places=[0], counts=True)
    join(teacher, "7C", tables[2])
    teacher.saved.apply(Delete(nodes=("q2",)))
    teacher.saved.apply(AddQuestion(id="again", label="q2"))
    join(teacher, "7D", tables[3])
    found = teacher.reload().room.answers.table.rename(columns={"again": "q2"})
    np.testing.assert_array_equal(found[list(tables[0])], pd.concat(tables))


@pytest.mark.parametrize("gone", ["class", "model"])
def test_a_class_is_not_lost_when_another_tab_deletes_what_it_was_to_join(teacher, gone):
    teacher.keep("7A", PARALLEL["7A"]).room.add(file("7B.csv", PARALLEL["7B"]))
    other = copy(teacher).reload()
    other.do("delete_class", name="7A") if gone == "class" else other.do("delete", id=other.saved.id)
    assert bool(teacher.do("keep_class")) == (gone == "model")
    assert teacher.room.summary().names == list(PARALLEL["7B"].index)
    assert classes_kept(teacher) == [["7B"]] * (gone == "class")


@pytest.mark.parametrize(
    ("name", "names", "kept_as"),
    [
        ("7B", list("12345"), "7B"),
        ("7A", list("12345"), "7A"),
        ("grades", list("VWXYZ"), "8C"),
        ("grades", list("FGHIJ"), "grades (2)"),
        ("grades", list("ABCDE"), "grades"),
    ],
)
def test_a_class_takes_a_kept_name_only_with_reason(teacher, name, names, kept_as):
    for known, learners in (("7A", "12345"), ("grades", "ABCDE"), ("8C", "VWXYZ")):
        teacher.keep(known, drawn(0, list(learners)))
    assert teacher.keep(name, drawn(1, names)).room.sitting.class_names == [kept_as]


def test_stated_full_marks_are_lent_but_not_to_right_and_wrong(tmp_path):
    teacher = Teacher(tmp_path, quiz())
    sheets = ["q1 /4\nAda,3\nBo,2", "q1\nCy,2\nDi,0", "q1\nEd,1\nFay,0"]
    teacher.room.load(
        *(ClassUpload(f"{at}.csv", f"learner,{each}".encode()) for at, each in enumerate(sheets))
    )
    teacher.do("arrange_table", upload="class", option="pass_mark", value="75%")
    assert teacher.room.answers.table["q1"].tolist() == [1, 0, 0, 0, 1, 0]


def test_a_class_that_joins_is_read_as_the_kept_ones_were_or_else_that_is_said(tmp_path):
    teacher = Teacher(tmp_path, quiz())
    teacher.room.load(ClassUpload("7A.csv", b"learner,q1\nAda,3\nBo,2\nCy,0\n"))
    for option, value in (("pass_mark", "60%"), ("attempt", "last")):
        teacher.do("arrange_table", upload="class", option=option, value=value)
    teacher.do("keep_class")
    teacher.reload().room.add(ClassUpload("7B.csv", b"learner,q1\nDi,0\nEd,2\nDi,3\nFay,0\n"))
    assert (teacher.room.answers.table["q1"][3:].to_dict(), teacher.room.answers.doubts) == (
        {"Ed": 1, "Di": 1, "Fay": 0},
        (),
    )
    teacher.room.add(ClassUpload("7C.csv", b"learner,q1\nGus,5\nHal,4\nIda,0\n"))
    teacher.do("arrange_table", upload="class", option="pass_mark", value="50%")
    assert "“q1” as out of 3 and with another pass mark" in teacher.room.answers.doubts[0].text


def test_erasing_a_learner_does_not_count_the_class_again(teacher, draw):
    draw(teacher.keep("7B", drawn(0)), "update")
    teacher.do("keep_calibrated")
    before = teacher.room.summary().mastery
    teacher.do("delete_learner", id=teacher.room.sitting.learners[0].id)
    shares = [model.question("q1").setting("share") for model in (teacher.room.model(), teacher.saved.model)]
    assert shares[0].evidence == shares[1].evidence
    assert teacher.room.summary().mastery == pytest.approx(before[1:], abs=0.05)


def test_a_learner_is_not_scored_with_the_numbers_of_another_class(teacher):
    teacher.keep("7B", drawn(0)).do("try_learner", row=0)
    assert teacher.room.calibrated_for_learner()
    teacher.keep("7A", PARALLEL["7A"]).room.summary()
    assert teacher.room.calibrated_for_learner() is None


def test_kept_classes_that_cannot_be_read_are_not_taken_for_none(teacher, draw):
    teacher.keep("7B", drawn(0)).reload()
    with patch.object(store_tables, "read_sittings", side_effect=StorageError(BUSY)):
        assert "cannot be read just now. Another program" in text(draw(teacher, "class"), "class_start")
    assert "7B" in text(draw(teacher, "class"), "class_sources")


def exported_file(teacher):
    teacher.do("export_class", id=teacher.room.sitting.id, name="7B")
    return teacher.visit.replies[0].file.data


def test_answers_that_no_longer_count_are_exported_and_wait_for_their_question(teacher):
    teacher.keep("7B", drawn(0)).saved.apply(SetMarks(question="q4", marks=3))
    teacher.room.load(ClassUpload("7B.csv", exported_file(teacher)))
    assert "q4" not in teacher.room.answers.table
    teacher.do("undo")
    assert teacher.room.answers.table["q4"].tolist() == drawn(0)["q4"].tolist()


@pytest.mark.parametrize(("written", "day"), [("4 Mar 2026", "2026-03-04"), ("04/03/2026", "")])
def test_a_date_that_a_spreadsheet_rewrote_is_never_guessed(teacher, written, day):
    data = exported_file(teacher.keep("7B", drawn(0))).replace(b"2026-03-04", written.encode())
    teacher.room.load(ClassUpload("7B.csv", data))
    teacher.room.read()
    assert day_to_keep(teacher.room) == day


def test_an_export_is_not_kept_beside_itself_nor_read_as_another_test(teacher, draw):
    teacher.keep("7B", drawn(0)).room.load(ClassUpload("7B.csv", data := exported_file(teacher)))
    assert "kept already, as “7B” on 2026-03-04" in teacher.do("keep_class")[0]
    assert len(teacher.room.kept) == 1
    teacher.go_to(teacher.visit.create(build({"a": 0.5}, {"other": ("and", 0.1, {"a": 0.2})}), "Made apart"))
    teacher.room.load(ClassUpload("7B.csv", data))
    said = text(draw(teacher, "class"), "class_reading")
    assert "export from another test" in said
    assert "in order" not in said


def test_a_lesson_for_several_classes_says_who_is_in_which(teacher, draw):
    as_files(teacher)
    assert re.search(r"A\d 7A .*B\d 7B", text(draw(teacher, "class"), "class_groups"))


def test_a_new_test_asks_for_its_questions_first(tmp_path, draw):
    said = text(draw(Teacher(tmp_path, next_test(equations())), "draw"), "inspector")
    assert "Add your questions" in said
    assert "Next:" not in said
