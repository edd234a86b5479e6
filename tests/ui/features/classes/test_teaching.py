"""From a bare Q-matrix and a class's file to a teaching plan, and to better numbers."""

import csv
import io
import re

import numpy as np
import openpyxl
import pytest

import noisygate as ng
from noisygate.inference import draw_learners
from noisygate.model.edits import Delete, apply
from testbed.oracles import brute_force, build, with_value
from tests.models import quiz
from tests.ui.screen import of_class, text_of, texts

SKILLS = {"add": 0.9, "carry": 0.8, "borrow": 0.65}
NEEDS = [["add"], ["carry"], ["borrow"], ["add", "carry"], ["add", "borrow"], ["carry", "borrow"]] * 2
TRUTH = build(
    SKILLS, {f"q{n}": ("and", 0.05, dict.fromkeys(needs, 0.15)) for n, needs in enumerate(NEEDS, 1)}
)
TABLE = draw_learners(TRUTH, 70, np.random.default_rng(3)).table().astype(int).rename(index="L{:02}".format)
Q_MATRIX = "question,add,carry,borrow\n" + "".join(
    f"q{n},{','.join(str(int(skill in needs)) for skill in SKILLS)}\n" for n, needs in enumerate(NEEDS, 1)
)


def test_two_clicks_lead_from_the_start_to_a_teaching_plan(screen):
    plan = screen.visit().press("Fractions", exact=False).go("Classes").part("class_groups")
    assert re.fullmatch(r"Teach “.+” to these \d+; they are ready.*", text_of(plan.find(".//h1")))
    assert "imulated" in screen.text("class_sources")


def test_a_bare_q_matrix_and_a_class_lead_to_who_should_learn_what(screen):
    screen.visit().upload("Sums.csv", Q_MATRIX.encode()).press("Open this model")
    screen.go("Classes").upload("class.csv", TABLE.to_csv(index_label="learner").encode())
    assert "Calibrated to this class" in screen.text("class_summary")
    assert "rough guide" not in screen.text("class_summary")
    assert "Still to be given" in screen.press("Use my numbers as they are").text("class_summary")
    screen.press("Calibrate to this class")

    mastery = ng.score(ng.calibrate(screen.model, TABLE).model, TABLE)
    lacking = {skill: mastery.index[mastery[skill] <= 0.2].tolist() for skill in SKILLS}
    skills = texts(row[0] for row in of_class(screen.part("class_skills"), "skill-row"))
    assert skills == sorted(SKILLS, key=lambda skill: -len(lacking[skill]))
    assert lacking["carry"]
    plan = screen.press("carry", exact=False, within=screen.part("class_skills")).part("class_groups")
    assert f"“carry” to these {len(lacking['carry'])};" in text_of(plan.find(".//h1"))
    assert texts(of_class(plan, "lesson")[0].iterfind(".//li//span")) == lacking["carry"]
    missed = (1 - TABLE.loc[lacking["carry"], ["q2", "q4", "q6", "q8", "q10", "q12"]]).sum()
    assert text_of(of_class(plan, "figure")[0]) == f"{missed.max()} of {len(lacking['carry'])}"

    screen.press("Learners").choose("Show", "Those who lack “carry”").press("Raw score", exact=False)
    raw = TABLE.loc[lacking["carry"]].sum(axis=1).sort_values(ascending=False, kind="stable")
    rows = screen.part("class_learners").iterfind(".//tbody/tr")
    assert [texts(row[:2]) for row in rows] == [[name, f"{marks} of 12"] for name, marks in raw.items()]
    assert screen.download("Download pages for", exact=False)[1].count(b"<article>") == len(raw)

    groups = openpyxl.load_workbook(io.BytesIO(screen.download("Workbook")[1]))["Groups"]
    columns = {column[:2]: list(filter(None, column[2:])) for column in zip(*groups.values, strict=True)}
    assert columns["carry", "To learn it next"] == lacking["carry"]
    observed = screen.press("Questions").press("q3").text("class_observed")
    assert f"{TABLE['q3'].mean():.0%} of 70 learners got this right" in observed
    assert "class_questions" in screen.press("Back to the class").props


def test_a_class_is_scored_opened_and_downloaded_but_never_stored(screen, tmp_path):
    file = "pupil;Q1;q2;q3;remarks\n007;yes;no;;late\nsecond pupil;no;no;yes;\n".encode("utf-16")
    screen.open(quiz()).go("Classes").upload("class.csv", file)
    truth = brute_force(quiz(), {"q1": True, "q2": False}).mastery
    assert "no question is called so: “remarks”" in screen.text("class_reading")
    cells = texts(screen.press("Learners").row("class_learners", "007").iter("td"))
    assert [cell.removesuffix(" ?") for cell in cells] == ["1 of 2", *map("{:.0%}".format, truth.values())]
    predicted = 0.95 * (1 - 0.6 * 0.75) * (1 - 0.45 * 0.85)
    assert f"2 0.0% {predicted:.1%}" in text_of(screen.press("Questions").row("class_questions", "q2"))

    rows = list(csv.DictReader(io.StringIO(screen.download("CSV")[1].decode("utf-8-sig"))))
    assert [row["learner"] for row in rows] == ["007", "second pupil"]
    assert {skill: float(rows[0][skill]) for skill in truth} == pytest.approx(truth)

    assert screen.press("Learners").press("007").posteriors() == pytest.approx(truth)
    assert "007 probably" in screen.text("trial_heading")
    assert "second pupil" in screen.go("Classes").text("class_learners")
    assert not any(b"second pupil" in path.read_bytes() for path in tmp_path.iterdir())


def test_a_class_goes_from_its_file_to_kept_numbers_and_back(screen):
    truth = with_value(with_value(quiz(), ng.Prior("times"), 0.9), ng.Leak("q1"), 0.6)
    table = draw_learners(truth, 400, np.random.default_rng(1)).table().astype(int)
    table.index = [f"Learner {number}" for number in table.index]
    start = screen.open(quiz()).model
    calibrated = ng.calibrate(start, table).model
    screen.go("Classes").upload("class.csv", table.to_csv(index_label="learner").encode()).press(
        "See the numbers"
    )
    assert not re.search("floor|auxiliary", screen.text(), re.IGNORECASE)
    assert screen.model == start

    screen.use(screen.field("Keep: Guess on “q1”"))
    some = screen.press("Keep these numbers, but for 1").model
    assert some.question("q1").leak == start.question("q1").leak != calibrated.question("q1").leak
    assert some.question("q2").leak == pytest.approx(calibrated.question("q2").leak)
    assert screen.send("undo").model == start

    screen.use(screen.field("Keep: Guess on “q1”"))
    assert screen.press("Keep these numbers").model == calibrated
    assert "not counted twice" in screen.text("update_summary")
    assert screen.page.find("*[@part='opinions']//li") is None
    assert screen.send("undo").model == start


def test_a_missing_link_is_suggested_and_added_with_one_click(screen):
    questions = {f"{skill}{n}": ("and", 0.05, {skill: 0.1}) for skill in "ab" for n in range(4)}
    truth = build({"a": 0.6, "b": 0.5}, questions | {"both": ("and", 0.05, {"a": 0.1, "b": 0.1})})
    table = draw_learners(truth, 300, np.random.default_rng(1)).table().astype(int)
    screen.open(apply(truth, Delete(links=(ng.Lambda("both", "b"),)))).go("Classes")
    screen.upload("class.csv", table.rename(index="L{}".format).to_csv(index_label="learner").encode()).press(
        "See the numbers"
    )
    assert "“both” seems to need “b”" in screen.text("drawing_checks")
    mended = screen.press("Add the link").model
    assert list(mended.parameters()) == list(truth.parameters())
    assert "no clear reason to change it" in screen.text("drawing_checks")
