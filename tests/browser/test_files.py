import csv
import io
import re

import pytest
from playwright.sync_api import expect

from noisygate.formats.exports import EXPORTS
from testbed.oracles import brute_force
from tests.models import quiz

CLASS = "pupil;Q1;q2;q3;remarks\n007;yes;no;;late\nsecond pupil;no;no;yes;\n".encode("utf-16")


def test_a_faulty_file_gets_every_problem_and_opens_nothing(tab):
    text = b"""{"format": "noisygate", "version": 1, "skills": [{"id": "long", "prior": NaN}],
        "questions": [{"id": "q3", "gate": "or", "links": [{"skill": "long", "lambda": 1.4}]}]}"""
    alert = tab.visit().upload("bad.json", text).part("reading").get_by_role("alert")
    expect(alert).to_contain_text("question q3, link to 'long': lambda is 1.4, and must be between 0 and 1")
    expect(alert).to_contain_text("prior is NaN")
    assert tab.model_id is None
    expect(tab.press("Cancel").part("welcome")).to_be_visible()


def test_a_pasted_table_of_numbers_is_asked_about_and_previewed(tab):
    tab.home().page.get_by_role("textbox", name="paste a table").fill(
        "\tadd\tcarry\nq1\t0,9\t\nq2\t0,8\t0,7\n"
    )
    choices = tab.press("Read it").part("reading").get_by_role("radio")
    expect(tab.page.get_by_role("button", name="Open this model")).to_be_hidden()
    choices.last.check()
    expect(tab.part("preview").locator(".linked")).to_have_text(["λ 0.9", "λ 0.8", "λ 0.7"])
    choices.first.check()
    expect(tab.part("preview").locator(".linked")).to_have_text(["λ 0.1", "λ 0.2", "λ 0.3"])
    assert tab.press("Open this model").exported().link("q2", "carry").lambda_ == pytest.approx(0.3)


def test_a_class_is_scored_opened_and_downloaded_but_never_stored(tab):
    tab.open(quiz()).go("Classes").upload("class.csv", CLASS)
    truth = brute_force(quiz(), {"q1": True, "q2": False}).mastery
    expect(tab.part("class_reading")).to_contain_text("no question is called so: “remarks”")
    cells = tab.press("Learners").part("class_learners").get_by_role("row").nth(1).get_by_role("cell")
    expect(cells).to_have_text(["1 of 2", *(re.compile(f"^{value:.0%}") for value in truth.values())])
    predicted = 0.95 * (1 - 0.6 * 0.75) * (1 - 0.45 * 0.85)
    expect(tab.press("Questions").part("class_questions").get_by_role("row", name="q2")).to_contain_text(
        f"2 0.0% {predicted:.1%}"
    )

    rows = list(csv.DictReader(io.StringIO(tab.download("CSV")[1].decode("utf-8-sig"))))
    assert [row["learner"] for row in rows] == ["007", "second pupil"]
    assert {skill: float(rows[0][skill]) for skill in truth} == pytest.approx(truth)
    assert tab.download("Workbook")[0] == "Test results.xlsx"

    assert tab.press("Learners").press("007").posteriors() == pytest.approx(truth)
    expect(tab.part("trial_heading")).to_contain_text("007 probably")
    expect(tab.go("Classes").part("class_learners")).to_contain_text("second pupil")
    assert not any(b"second pupil" in path.read_bytes() for path in tab.server.home.iterdir())


def test_every_format_and_the_report_download(tab):
    model = tab.open(quiz()).go("Export").exported()
    expect(tab.page.get_by_role("button", name="Download: ")).to_have_count(3)
    tab.page.get_by_text("For other programs").click()
    for export in EXPORTS:
        name, data = tab.download(f"Download: {export.title}")
        assert name == f"Test{export.ending}"
        assert data == export.write(model) or (export.key == "xlsx" and data.startswith(b"PK"))
    name, data = tab.download("Download: Report")
    assert name == "Test.html"
    assert "Of 100 learners, 70 have “add”" in data.decode()
