import io
import json
import sys
from pathlib import Path

import pandas as pd
import pytest

import noisygate as ng
from noisygate import timings
from noisygate.formats.answers import mark_readers
from noisygate.formats.exports import EXPORTS
from testbed.oracles import brute_force
from tests.formats.samples import mixed_model, model_of, question_of

ANSWERS = {"élève": {"q1": True, "q2": False}, "007": {"q1": False}, "'=L2": {"q2": True}}


def exact(answers):
    mastery, _ = brute_force(mixed_model(), answers)
    return pytest.approx(mastery, abs=1e-14)


def table_of(text, separator=","):
    return pd.read_csv(io.StringIO(text), sep=separator, dtype={"learner": str}).set_index("learner")


@pytest.mark.parametrize(
    "line",
    [
        "model.json --right q1 q3 --wrong q2",
        "model.json --right q1 --wrong=q2 --right q3",
        "--wrong q2 --right q3 q1 model.json",
    ],
)
def test_infer(run, line):
    expected = exact({"q1": True, "q2": False, "q3": True})
    assert {
        name: float(chance) for name, chance in map(str.split, run(f"infer {line}").out.splitlines())
    } == expected
    result = json.loads(run(f"infer {line} --json").out)
    assert (result["mastery"], result["exact"]) == (expected, True)


def test_score_gives_the_same_table_in_blocks_of_any_size(run, monkeypatch):
    monkeypatch.setattr(mark_readers, "_MOST_BLOCK_ROWS", 2)
    code, out, err = run("score model.json answers.csv")
    assert (code, out.splitlines()[0]) == (0, "learner,add,carry,borrow,unused")
    assert table_of(out).to_dict("index") == {name: exact(answers) for name, answers in ANSWERS.items()}
    assert "3 learners" in err


def test_score_writes_files_by_their_ending(run):
    printed = run("score model.json answers.csv").out
    for name in ("out.csv", "out.tsv", "out.xlsx"):
        assert run(f"score model.json answers.csv -o {name}")[:2] == (0, "")
    assert Path("out.csv").read_text(encoding="utf-8") == printed
    assert Path("out.tsv").read_text(encoding="utf-8") == printed.replace(",", "\t")
    assert pd.read_excel("out.xlsx", engine="openpyxl")["carry"].tolist() == pytest.approx(
        table_of(printed)["carry"].tolist()
    )


def test_a_fault_in_the_last_row_prints_no_results(run, monkeypatch):
    monkeypatch.setattr(mark_readers, "_MOST_BLOCK_ROWS", 1)
    Path("late.csv").write_text("name,q1\nL1,1\nL2,0\nL3,maybe")
    code, out, err = run("score model.json late.csv")
    assert (code, out) == (1, "")
    assert "late.csv: row 4, column B" in err


def test_a_progress_bar_shows_on_a_terminal_and_not_in_the_results(run, monkeypatch):
    plain = run("score model.json answers.csv")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with_bar = run("score model.json answers.csv")
    assert ("Scoring" in plain.err, "Scoring" in with_bar.err, with_bar.out) == (False, True, plain.out)


def test_impossible_answers_are_flagged_and_the_others_scored(run):
    questions = [question_of(name, "or", 0, {"s": 0}) for name in ("q1", "q2")]
    ng.save(model_of([{"id": "s", "prior": 0.5}], questions), "strict.json")
    code, out, err = run("score strict.json answers.csv")
    assert (code, out) == (0, "learner,s\nélève,\n007,0.0\n'=L2,1.0\n")
    assert "no chance: “élève”" in err
    assert run("infer strict.json --right q1 --wrong q2")[:2] == (1, "")


def test_estimates_are_always_marked(run, monkeypatch):
    monkeypatch.setattr(timings, "EXACT_BUDGET", 0)
    # Too many skills for the class to be scored by listing every combination.
    lambdas = {f"s{index}": 0.9 for index in range(30)}
    skills = [{"id": name, "prior": 0.5} for name in lambdas]
    questions = [question_of("q1", "or", 0.1, lambdas), question_of("q2", "and", 0.1, lambdas)]
    ng.save(model_of(skills, questions), "model.json")
    _, out, err = run("score model.json answers.csv")
    assert out.splitlines()[1].startswith("élève,~0.")
    assert "estimates, not exact: “élève”" in err
    assert table_of(run("score model.json answers.csv --status").out).loc["élève", "status"] == "estimate"
    assert "~0." in run("infer model.json --right q1 --wrong q2").out


@pytest.mark.parametrize("export", EXPORTS, ids=lambda export: export.key)
def test_convert_writes_every_export(run, export):
    flag = "--to xdsl-tables" if export.key == "xdsl-tables" else ""
    assert run(f"convert model.json out{export.ending.upper()} {flag}") == (0, "", "")
    if export.key == "xlsx":
        assert run("convert out.XLSX back.json").code == 0
        assert ng.load("back.json") == mixed_model()
    else:
        assert Path(f"out{export.ending.upper()}").read_bytes() == export.write(mixed_model())


def test_convert_names_the_flag_for_each_choice_in_turn(run):
    Path("q.csv").write_bytes("\n".join([",Q1,Q2", "дроби,0.25,0"]).encode("cp1251"))
    line = "convert q.csv q.json --gate or"
    for flag in ("--encoding cp1251", "--rows skills", "--cells lambda", "--zeros no-link"):
        assert flag in run(line).err
        line += f" {flag}"
    assert run(line).code == 0
    first, second = ng.load("q.json").questions
    assert (first.gate, first.links[0].skill, first.links[0].lambda_, second.links) == (
        "or",
        "дроби",
        0.25,
        (),
    )


def test_score_does_not_write_a_table_under_another_kind_of_name(run):
    code, _, err = run("score model.json answers.csv -o results.json")
    assert code == 1
    assert "ends in .csv, .tsv or .xlsx" in err


def test_score_names_each_reading_option_that_it_needs_and_obeys_it(run):
    Path("a.csv").write_text(
        "Name,Code,Response 5,Points 6,Points 7,Response 8\nAna,L7,B,3,,A\nBen,L8,C,1,1,A\n"
    )
    Path("key.csv").write_text("q1,B\nq4,D")
    line = "score model.json a.csv --names code --blank wrong"
    for flag in ("--by-position", "--key key.csv", "--pass-mark 1"):
        code, out, err = run(line)
        assert (code, out, flag.split()[0] in err) == (1, "", True)
        line += f" {flag}"
    assert table_of(run(line).out).to_dict("index") == {
        "L7": exact({"q1": True, "q2": True, "q3": False, "q4": False}),
        "L8": exact({"q1": False, "q2": False, "q3": True, "q4": False}),
    }
