"""The files of a class's results, and the edit that makes a question graded."""

import io
import shlex
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from noisygate.cli import commands
from noisygate.formats.model_file import dumps
from noisygate.layout import positions
from noisygate.model.marks import folded
from noisygate.store import Store
from noisygate.ui import inbox
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.classes import downloads
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.downloads import class_file, refusal
from noisygate.ui.features.uploads.class_upload import ClassUpload
from testbed.oracles import brute_force, build
from tests.models import equations, quiz
from tests.ui.user import outbox

CLASS = b"learner,1,2\n=cmd(),0,0\n<b>ben</b>,1,2\ncem,,\ndee,1,1\n"


def loaded(tmp_path, model, data, name="class.csv"):
    visit = Visit(Store(tmp_path / "home"), is_shared=False)
    visit.arrive("class", visit.create(model, "Made for a test"))
    Classroom.of(visit.workspace).load(ClassUpload(name, data))
    Classroom.of(visit.workspace).read()
    return visit, visit.workspace


def file_of(workspace, ending, rows=()):
    return class_file(Classroom.of(workspace).summary(), Classroom.of(workspace).fit(), ending, rows).data


def test_the_workbook_has_groups_verdicts_and_percentages(tmp_path):
    _, workspace = loaded(tmp_path, equations("any"), CLASS)
    book = openpyxl.load_workbook(io.BytesIO(file_of(workspace, ".xlsx")))
    assert book.sheetnames == ["What to teach", "Groups", "Verdicts", "Results", "Questions", "Guide"]
    truth = brute_force(equations("any"), {"1": False, "2": 0}).mastery
    first = book["Results"][2]
    assert [cell.value for cell in first[:4]] == ["=cmd()", *(round(value, 4) for value in truth.values())]
    assert (first[0].data_type, first[1].number_format) == ("s", '[<0.005]"<1%";[>=0.995]">99%";0%')
    verdicts = list(book["Verdicts"].values)
    assert verdicts[1] == ("=cmd()", 0, 3, "to learn next", "to learn later", "to learn next")
    assert verdicts[3] == ("cem", 0, 0, *["absent"] * 3)
    groups = {
        column[:2]: [name for name in column[2:] if name]
        for column in zip(*book["Groups"].values, strict=True)
    }
    assert groups["factorise", "To learn it later"] == ["=cmd()"]
    assert groups[None, "Absent"] == ["cem"]
    assert [cell.value for cell in book["Results"][4][:5]] == ["cem", None, None, None, "absent"]
    assert book["Verdicts"].auto_filter.ref == "A1:F5"


def test_each_printed_page_is_about_one_learner(tmp_path):
    _, workspace = loaded(tmp_path, equations("any"), CLASS)
    _, weak, strong = file_of(workspace, ".html", [0, 1]).decode().split("<article>")
    assert all(words in weak for words in ("=cmd()", "0 of 3", "Work on later", "First: expand.", "to redo"))
    assert all(words in strong for words in ("&lt;b&gt;ben&lt;/b&gt;", "3 of 3", "You can do"))
    assert "%" not in weak + strong
    assert "to redo" not in strong
    assert "ben" not in weak
    assert "ability" not in weak + strong


def test_a_printed_page_gives_no_verdict_without_evidence(tmp_path):
    _, workspace = loaded(tmp_path, equations(), CLASS)
    _, weak, absent = file_of(workspace, ".html", [0, 2]).decode().split("<article>")
    work_on, _, untested = weak.partition("Not tested")
    assert ("expand" in work_on, "formula" in work_on, "formula" in untested) == (True, False, True)
    assert "absent" in absent
    assert "expand" not in absent


@pytest.mark.parametrize("is_calibrated", [False, True])
def test_a_refusal_gives_a_command_that_writes_the_same_results(tmp_path, monkeypatch, is_calibrated):
    data = b"learner,q1,odd\nL1,0,0\nL1,0.7,\nL2,0.5,1\nL3,ill,1\ntrial,1,1\n"
    _, workspace = loaded(tmp_path, quiz("It's a test"), data, name="-my class.csv")
    Classroom.of(workspace).upload.change(pass_mark=2 / 3, blank="wrong")
    for option, value in [("role", "C=id:q2"), ("role", "6=ignore"), ("attempt", "last"), ("missing", "ill")]:
        Classroom.of(workspace).upload.arrange(option, value)
    Classroom.of(workspace).view.is_calibrated = is_calibrated
    summary = Classroom.of(workspace).summary()
    assert refusal(summary, Classroom.of(workspace).upload, ".csv", 2) is None
    monkeypatch.setitem(downloads.MOST_RESULTS, ".csv", 11)
    words = shlex.split(refusal(summary, Classroom.of(workspace).upload, ".csv", 2, is_calibrated).command)
    monkeypatch.chdir(tmp_path)
    Path("It's a test.json").write_text(dumps(workspace.model))
    Path("-my class.csv").write_bytes(data)
    assert CliRunner().invoke(commands, words[1:]).exit_code == 0
    assert Path(words[-1]).read_bytes() == file_of(workspace, ".csv")


def test_making_questions_graded_moves_nothing(tmp_path):
    visit, workspace = loaded(tmp_path, quiz(), b"learner,q2 /3,q3 /2\nL1,2,1\n")
    before = positions(workspace.model)
    inbox.receive(visit, outbox(workspace.saved.id, {"do": "make_graded"}))
    assert [len(whole.steps) for whole in workspace.model.graded] == [3, 2]
    assert positions(folded(workspace.model)) == before


def test_a_learner_who_clearly_lacks_nothing_still_gets_questions_to_redo(tmp_path):
    model = build({"a": 0.5}, {f"q{n}": ("and", 0.3, {"a": 0.5}) for n in (1, 2)})
    _, workspace = loaded(tmp_path, model, b"learner,q1,q2\nAda,1,0\n")
    page = file_of(workspace, ".html", [0]).decode().partition("Not clear yet")[2]
    assert "<li>q2</li>" in page
    assert "<li>q1</li>" not in page
