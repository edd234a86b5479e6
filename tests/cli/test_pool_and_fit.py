from pathlib import Path

import pandas as pd
import pytest

import noisygate as ng
from noisygate import limits
from noisygate.fitting import fit as fitting
from noisygate.model.edits import Delete, SetGate, apply
from testbed.oracles import build, with_value
from tests.models import quiz


@pytest.fixture
def experts(run):
    ben = apply(with_value(quiz(), ng.Prior("add"), 0.1), SetGate(question="q3", gate="or"))
    ng.save(quiz(), "ann.json")
    ng.save(apply(ben, Delete(nodes=("q4",))), "ben.json")


@pytest.mark.usefixtures("experts")
def test_pool_asks_for_a_choice_and_then_follows_it(run):
    code, _, err = run("pool ann.json ben.json -o out.json")
    assert (code, Path("out.json").exists()) == (1, False)
    assert "question q3: its gates differ (ann: AND" in err
    assert "--follow ID=N for one place; N is 1 for ann, 2 for ben" in err
    code, _, err = run("pool ann.json ben.json -o out.json --follow 1 --follow q3=2 --weight 2 --weight 1")
    pooled = ng.load("out.json")
    assert (code, pooled.question("q3").gate, pooled.skill("add").prior) == (0, "or", 0.5)
    assert err == "note: Not in ben.json, so pooled from the others: “q4”.\n"


@pytest.mark.usefixtures("experts")
@pytest.mark.parametrize(
    ("line", "code", "reason"),
    [
        ("pool ann.json -o out.json", 2, "at least two"),
        ("pool ann.json ben.json -o ben.json", 1, "also the input"),
        ("pool ann.json ben.json -o out.xlsx", 1, "ends in .json"),
        ("pool ann.json ben.json -o out.json --follow 3", 2, "from 1 to 2"),
        ("pool ann.json ben.json -o out.json --weight 1", 1, "give 2 weights"),
        ("pool ann.json ./ann.json -o out.json", 1, "given twice"),
        ("fit ann.json answers.csv -o ann.json", 1, "also the input"),
        ("fit ann.json answers.csv -o answers.csv", 1, "also the input"),
        ("fit ann.json answers.csv -o ben.json --key ben.json", 1, "also the input"),
        ("fit ann.json answers.csv -o out.json --weight -1", 1, "0 or more"),
    ],
)
def test_a_refusal_writes_nothing(run, line, code, reason):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = run(line)
    assert (outcome.code, reason in outcome.err) == (code, True), outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_fit_reads_as_score_does_and_warns_of_counting_twice(run):
    table = pd.DataFrame({"q1": [1, 0, 0], "q2": [0, 0, 1]})
    code, _, err = run("fit model.json answers.csv -o out.json --weight 3 --blank wrong")
    assert (code, ng.load("out.json")) == (0, ng.fit(ng.load("model.json"), table, 3).model)
    assert "to fit 3 learners" in err
    assert "twice" not in err
    assert "count twice" in run("fit out.json answers.csv -o again.json").err


def test_fit_names_impossible_learners_and_says_when_it_has_not_converged(run, monkeypatch):
    ng.save(build({"a": 0.5}, {"q1": ("and", 0, {"a": 0}), "q2": ("and", 0.1, {"a": 0})}), "strict.json")
    Path("class.csv").write_text("name,q1,q2\nAda,1,0\nBo,0,1\n", encoding="utf-8")
    monkeypatch.setattr(fitting, "MOST_ROUNDS", 1)
    code, _, err = run("fit strict.json class.csv -o out.json")
    assert code == 0
    assert "no chance: “Bo”." in err
    assert "has not converged" in err
    Path("class.csv").write_text("name,q1,q2\nBo,0,1\nCy,0,1\n", encoding="utf-8")
    assert run("fit strict.json class.csv -o none.json").code == 1


def test_fit_holds_the_whole_class_and_so_keeps_to_the_limit_on_cells(run, monkeypatch):
    Path("long.csv").write_text("name,q1\n" + "L,1\n" * 600, encoding="utf-8")
    monkeypatch.setattr(limits, "TABLE_CELLS", 1_000)
    code, _, err = run("fit model.json long.csv -o out.json")
    assert (code, "1,000" in err, Path("out.json").exists()) == (1, True, False)
    assert run("score model.json long.csv").code == 0
