"""From a bare Q-matrix and a class's file to a teaching plan."""

import io
import re

import numpy as np
import openpyxl
from playwright.sync_api import expect

import noisygate as ng
from noisygate.inference import draw_learners
from testbed.oracles import build

SKILLS = {"add": 0.9, "carry": 0.8, "borrow": 0.65}
NEEDS = [["add"], ["carry"], ["borrow"], ["add", "carry"], ["add", "borrow"], ["carry", "borrow"]] * 2
TRUTH = build(
    SKILLS, {f"q{n}": ("and", 0.05, dict.fromkeys(needs, 0.15)) for n, needs in enumerate(NEEDS, 1)}
)
TABLE = draw_learners(TRUTH, 70, np.random.default_rng(3)).table().astype(int).rename(index="L{:02}".format)
Q_MATRIX = "question,add,carry,borrow\n" + "".join(
    f"q{n},{','.join(str(int(skill in needs)) for skill in SKILLS)}\n" for n, needs in enumerate(NEEDS, 1)
)


def test_two_clicks_lead_from_the_start_to_a_teaching_plan(tab):
    plan = tab.start("Fractions").go("Classes").part("class_groups")
    expect(plan.get_by_role("heading", level=1)).to_have_text(
        re.compile(r"Teach “.+” to these \d+; they are ready")
    )
    expect(tab.part("class_reading")).to_contain_text("imulated")


def test_a_bare_q_matrix_and_a_class_lead_to_who_should_learn_what(tab):
    tab.home().upload("Sums.csv", Q_MATRIX.encode()).press("Open this model")
    tab.go("Classes").upload("class.csv", TABLE.to_csv(index_label="learner").encode())
    heading = tab.part("class_summary")
    expect(heading).to_contain_text("Calibrated to this class")
    expect(heading).not_to_contain_text("rough guide")
    expect(tab.press("Use my numbers as they are").part("class_summary")).to_contain_text("Still to be given")
    tab.press("Calibrate to this class")

    mastery = ng.score(ng.calibrate(tab.exported(), TABLE).model, TABLE)
    lacking = {skill: mastery.index[mastery[skill] <= 0.2].tolist() for skill in SKILLS}
    skills = tab.part("class_skills").locator(".skill-row > :first-child")
    expect(skills).to_have_text(sorted(SKILLS, key=lambda skill: -len(lacking[skill])))
    assert lacking["carry"]
    plan = tab.press("carry", exact=False, within=tab.part("class_skills")).part("class_groups")
    expect(plan.get_by_role("heading", level=1)).to_contain_text(f"“carry” to these {len(lacking['carry'])};")
    expect(plan.locator(".lesson .names span")).to_have_text(lacking["carry"])
    missed = (1 - TABLE.loc[lacking["carry"], ["q2", "q4", "q6", "q8", "q10", "q12"]]).sum()
    expect(plan.locator(".missed .figure").first).to_have_text(f"{missed.max()} of {len(lacking['carry'])}")

    tab.press("Learners").choose("Show", "Those who lack “carry”").press("Raw score")
    raw = TABLE.loc[lacking["carry"]].sum(axis=1).sort_values(ascending=False, kind="stable")
    learners = tab.part("class_learners")
    expect(learners.locator("tbody th")).to_have_text(raw.index.tolist())
    expect(learners.locator("tbody th + td")).to_have_text([f"{marks} of 12" for marks in raw])
    assert tab.download("Download pages for")[1].count(b"<article>") == len(raw)

    downloads = []
    tab.page.on("download", note := lambda download: downloads.append(download))
    groups = openpyxl.load_workbook(io.BytesIO(tab.download("Workbook")[1]))["Groups"]
    columns = {column[:2]: list(filter(None, column[2:])) for column in zip(*groups.values, strict=True)}
    assert columns["carry", "To learn it next"] == lacking["carry"]
    tab.press("Questions").press("q3")
    expect(tab.part("class_observed")).to_contain_text(
        f"{TABLE['q3'].mean():.0%} of 70 learners got this right"
    )
    expect(tab.press("Back to the class").part("class_questions")).to_be_visible()
    tab.page.remove_listener("download", note)
    assert len(downloads) == 1
