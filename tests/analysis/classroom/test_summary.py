from math import log2

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate import Lambda, Model, score_in_detail
from noisygate.analysis.classroom import unclear, words
from noisygate.analysis.classroom.model_fit import class_fit, question_fits, step_fit
from noisygate.analysis.classroom.summary import Verdict, has_and_lacks, summarise
from noisygate.analysis.classroom.unclear import Silence, settling, silence
from noisygate.formats.q_matrix import read_q_matrix
from noisygate.inference import draw_learners
from noisygate.model.edits import AddLink, apply
from testbed.oracles import brute_force, build, marked, profiles, random_model, with_value
from tests.models import chain, equations

CERTAIN = ("and", 0, {"s": 0})
MODEL = build({"s": 0.5}, {"a": CERTAIN, "b": CERTAIN, "rare": CERTAIN, "unasked": CERTAIN})


def summed_up(model, columns, threshold=0.8):
    """The summary, and its skills by id."""
    table = pd.DataFrame(columns, dtype=float)
    summary = summarise(model, table, score_in_detail(model, table), threshold)
    return summary, {each.skill.id: each for each in summary.skills}


def drawn(model, count, seed=0):
    return draw_learners(model, count, np.random.default_rng(seed)).table()


def test_learners_who_were_absent_or_whose_answers_are_impossible_are_left_out_of_the_summary():
    table = pd.DataFrame({"a": [None, 1, 1, 0, 1], "b": [None, 1, None, 0, 0]}, index=["same"] * 5)
    summary, _ = summed_up(MODEL, table)
    [skill] = summary.skills
    assert summary.verdicts[[0, 4], 0].tolist() == [Verdict.ABSENT, Verdict.IMPOSSIBLE]
    assert (skill.average, skill.having, skill.lacking, skill.unclear, skill.untold) == (2 / 3, 2, 1, 0, 0)
    assert summed_up(MODEL, table.tail(1))[0].skills == []


@pytest.mark.parametrize("prior", [0.6, 0.7, 0.8, 0.9])
def test_a_chance_reaches_a_threshold_equal_to_it_and_not_one_just_above(prior):
    chances = np.array([prior, round(1 - prior, 1)])
    assert np.array(has_and_lacks(chances, prior)).tolist() == [[True, False], [False, True]]
    assert not np.any(has_and_lacks(chances, prior + 1e-9))


def test_a_skill_that_no_answered_question_tests_gets_no_verdict():
    questions = {
        "p": ("and", 0.1, {"s": 0.3, "idle": 1}),
        "q": ("and", 0.1, {"t": 0.3}),
        "r": ("and", 0.1, {"rare": 0.3}),
    }
    model = build({"s": 0.9, "t": 0.9, "rare": 0.05, "idle": 0.05}, questions)
    summary, skills = summed_up(model, {"p": [1, 1, None], "q": [1, None, None], "r": [None] * 3})
    assert (list(skills), [skill.id for skill in summary.untested]) == (["s", "t"], ["rare", "idle"])
    assert summary.verdicts[:, 1].tolist() == [Verdict.HAS, Verdict.NOT_TESTED, Verdict.ABSENT]
    assert (skills["t"].having, skills["t"].not_tested, summary.absent) == (1, 1, [2])


@pytest.mark.parametrize(("order", "is_tested"), [("fixed", [False, True]), ("any", [True, True])])
def test_a_mark_that_was_not_reached_tests_nothing(order, is_tested):
    summary, skills = summed_up(equations(order), {"2": [0, 1]})
    assert (summary.verdicts[:, skills["formula"].column] != Verdict.NOT_TESTED).tolist() == is_tested


def test_a_prerequisite_that_was_not_tested_holds_nobody_back():
    model = with_value(equations(), Lambda("2b", "method"), 0.01)
    summary, skills = summed_up(model, {"2b": [0]}, threshold=0.7)
    assert summary.learners_who(skills["factorise"], Verdict.READY) == [0]


def test_being_ready_looks_through_an_either_of_and_past_the_general_ability():
    def links(*skills, value=0):
        return [{"skill": skill, "lambda": value} for skill in skills]

    skills = [
        {"id": "ability", "prior": 0.5, "auxiliary": True},
        *({"id": name, "prior": 0.6, "links": links("ability", value=0.5)} for name in "abc"),
        {"id": "either", "prior": 0, "gate": "or", "auxiliary": True, "links": links("b", "c")},
        {"id": "top", "prior": 0.5, "links": links("a", "either") + links("ability", value=0.5)},
    ]
    questions = [{"id": f"{name}?", "gate": "and", "links": links(name)} for name in ("a", "b", "c", "top")]
    model = Model.from_dict({"format": "noisygate", "version": 2, "skills": skills, "questions": questions})
    columns = {"a?": [1, 1, 1, 0, 1], "b?": [1, 0, 0, 1, 1], "c?": [0, 1, 0, 1, 1], "top?": [0, 0, 0, 0, 1]}
    summary, found = summed_up(model, columns)
    assert list(found) == ["top", "b", "c", "a"]
    assert (found["top"].builds_on, found["a"].builds_on) == ("a and (b or c)", "")
    assert summary.learners_who(found["top"], Verdict.READY) == [0, 1]
    assert summary.learners_who(found["top"], Verdict.WAITING) == [2, 3]
    assert found["top"].expected == pytest.approx(brute_force(model, {}).mastery["top"])


def test_a_long_chain_is_summed_up_without_recursion():
    summary, found = summed_up(chain(1200, auxiliary=True), {"q": [0, 1]}, threshold=1)
    assert settling(summary, found["s0"]).question.id == "q"


def test_raw_scores_count_marks_and_only_what_was_asked():
    summary, _ = summed_up(equations(), {"1": [1, None, 0], "2": [2, 1, None]})
    assert (summary.marks.tolist(), summary.out_of.tolist()) == ([3, 1, 0], [3, 2, 1])


def test_answers_that_say_little_are_told_apart_by_why():
    both, alone = ("and", 0.1, {"basic": 0.05, "hard": 0.2}), ("and", 0.05, {"basic": 0.1})
    model = build({"basic": 0.5, "hard": 0.5}, {"p": alone, "q": alone, "r": both})
    summary, found = summed_up(model, {"p": [0, 1, 1], "q": [0, 1, 1], "r": [0, None, 0]})
    assert summary.is_untold.tolist() == [[False, True], [False, False], [False, False]]
    assert silence(summary, found["hard"]) == Silence(all_wrong=1, all_right=0, mixed=0)
    assert "They got all its questions wrong" in words.why_untold(
        found["hard"], silence(summary, found["hard"])
    )


def one_more_answer(model, answers, skill, item):
    """By brute force: the entropy that is left, and the chance of a verdict."""
    document, steps = model.to_dict(), getattr(item, "steps", [item.id])
    document["questions"] += [
        each | {"id": f"{each['id']}'"} for each in document["questions"] if each["id"] in steps
    ]
    document["graded"] = [
        *document.get("graded", []),
        {"id": "again", "steps": [f"{step}'" for step in steps], "order": getattr(item, "order", "fixed")},
    ]
    longer, left, settled = Model.from_dict(document | {"version": 2}), 0, 0
    before = brute_force(model, answers).log_evidence
    for marks in range(len(steps) + 1):
        after, log_evidence = brute_force(longer, answers | {"again": marks})
        weight, chance = np.exp(log_evidence - before), after[skill]
        left -= weight * sum(each * log2(each) for each in (chance, 1 - chance) if each)
        settled += weight * (max(chance, 1 - chance) >= 0.8)
    return left, settled


@pytest.mark.parametrize(
    "model", [equations(), equations("any"), random_model(1, 3, 4), random_model(3, 4, 4)]
)
def test_the_settling_question_leaves_the_least_doubt(model):
    table = drawn(model, 5).mask(np.random.default_rng(1).random((5, len(model.items))) < 0.3)
    summary, _ = summed_up(model, table)
    tried = [(skill, found) for skill in summary.skills if (found := settling(summary, skill))]
    assert tried
    for skill, found in tried:
        rows = summary.learners_who(skill, Verdict.UNCLEAR)
        learners = [table.iloc[row].dropna().astype(int).to_dict() for row in rows]
        truth = {
            item.id: np.mean(
                [one_more_answer(model, each, skill.skill.id, item) for each in learners], axis=0
            )
            for item in unclear.questions_on(model, skill.skill)
        }
        assert found.is_exact
        assert truth[found.question.id][0] == pytest.approx(min(left for left, _ in truth.values()))
        assert found.settled == pytest.approx(truth[found.question.id][1])


def test_the_rough_ranking_is_right_where_skills_are_independent_and_says_that_it_is_rough(monkeypatch):
    monkeypatch.setattr(unclear, "_MOST_SKILLS", 0)
    questions = {"weak": ("and", 0.1, {"s": 0.7}), "sharp": ("and", 0.1, {"s": 0.1, "t": 0.5})}
    model = build({"s": 0.5, "t": 0.6, "untested": 0.5}, questions)
    summary, skills = summed_up(model, {"weak": [1]})
    found = settling(summary, skills["s"])
    assert (found.question.id, found.is_answered, found.is_exact) == ("sharp", False, False)
    assert found.settled == pytest.approx(one_more_answer(model, {"weak": 1}, "s", found.question)[1])
    assert "roughly" in words.advice(found)


@pytest.mark.parametrize("order", ["fixed", "any"])
def test_the_rough_outlook_on_a_graded_question_weighs_all_its_steps(order, monkeypatch):
    monkeypatch.setattr(unclear, "_MOST_SKILLS", 0)
    steps = {"a": ("and", 0.3, {"t": 0.5}), "b": ("and", 0.1, {"s": 0.1}), "c": ("and", 0.2, {"s": 0.4})}
    model = marked({"s": 0.5, "t": 0.6}, steps | {"weak": ("and", 0.1, {"s": 0.7})}, list(steps), order)
    summary, skills = summed_up(model, {"weak": [1]})
    found = settling(summary, skills["s"])
    assert (found.question.id, found.is_exact) == ("q", False)
    assert 0 < found.settled < 1
    assert found.settled == pytest.approx(one_more_answer(model, {"weak": 1}, "s", found.question)[1])


def test_questions_come_clearest_gap_first_and_only_real_gaps_are_marked():
    table = pd.DataFrame(
        {"a": [1] * 55 + [0] * 45, "b": [1] * 10 + [0] * 40 + [None] * 50, "rare": [0] + [None] * 99}
    )
    fits = [
        (f.question.id, f.predicted, f.observed, f.asked, f.clear_gap > 0)
        for f in question_fits(MODEL, table)
    ]
    assert fits == [("b", 0.5, 0.2, 50, True), ("a", 0.5, 0.55, 100, False), ("rare", 0.5, 0, 1, False)]


def test_a_graded_question_is_compared_by_its_share_of_the_marks_and_a_mark_among_those_who_reach_it():
    model, table = equations(), pd.DataFrame({"2": [0, 2, 1, 2]})
    one, two = (float(sum(chance for _, chance in profiles(model, {"2": marks}))) for marks in (1, 2))
    (fit,) = question_fits(model, table)
    assert (fit.predicted, fit.observed) == pytest.approx(((one + 2 * two) / 2, 5 / 8))
    mark = step_fit(model, table, model.question("2b"))
    assert (mark.predicted, mark.observed, mark.asked) == pytest.approx((two / (one + two), 2 / 3, 3))
    assert step_fit(model, table, model.question("1")) is None


@pytest.mark.parametrize(("order", "given"), [("fixed", {"2a": True}), ("any", {})])
def test_the_column_of_a_step_is_compared_among_those_who_attempt_it(order, given):
    model, table = equations(order), pd.DataFrame({"2b": [1, None, 0, 1]})
    right, attempting = (brute_force(model, each).log_evidence for each in (given | {"2b": True}, given))
    for fit in (*question_fits(model, table), step_fit(model, table, model.question("2b"))):
        assert (fit.predicted, fit.observed, fit.asked) == pytest.approx(
            (np.exp(right - attempting), 2 / 3, 3)
        )


def test_marks_in_any_order_are_compared_as_a_whole_and_say_nothing_of_one_step():
    model, table = equations("any"), pd.DataFrame({"2": [0, 2, 1, 2]})
    one, two = (np.exp(brute_force(model, {"2": marks}).log_evidence) for marks in (1, 2))
    (fit,) = question_fits(model, table)
    assert (fit.predicted, fit.observed) == pytest.approx(((one + 2 * two) / 2, 5 / 8))
    assert step_fit(model, table, model.question("2a")) is None


@pytest.mark.parametrize("columns", [["q"], [f"q{n}" for n in range(12)]], ids=["marks", "steps"])
def test_the_spread_of_marks_in_any_order_is_checked(columns):
    def test_of(skills):
        steps = {f"q{n}": ("and", 0.1, {f"s{n % skills}": 0.2}) for n in range(12)}
        return marked({f"s{n}": 0.5 for n in range(skills)}, steps)

    table = draw_learners(test_of(1), 200, np.random.default_rng(1)).table(columns)
    assert class_fit(test_of(1), table).spread is None
    assert class_fit(test_of(6), table).spread > 1.5


@pytest.mark.parametrize("learners", [12, 30, 300])
def test_a_true_model_is_seldom_said_to_misfit(learners):
    models = [random_model(seed, 5, 15) for seed in range(30)]
    alarms = [class_fit(model, drawn(model, learners, seed + 1)).misfits for seed, model in enumerate(models)]
    assert sum(alarms) <= 2


def test_defaults_many_gaps_and_an_odd_spread_are_each_said():
    def test_of(skills, prior):
        questions = {f"q{n}": ("and", 0.1, {f"s{n % skills}": 0.2}) for n in range(12)}
        return build({f"s{n}": prior for n in range(skills)}, questions)

    strong = class_fit(test_of(6, 0.3), drawn(test_of(6, 0.8), 100))
    assert "Of 12 questions, 12 were easier than" in next(words.cautions(strong)).detail
    together = class_fit(test_of(6, 0.5), drawn(test_of(1, 0.5), 200))
    assert (together.has_many_gaps, together.spread > 1.5) == (False, True)
    bare = read_q_matrix("question,add\nq1,x\nq2,x").model
    [caution] = words.cautions(class_fit(bare, pd.DataFrame({"q1": [1.0]})))
    assert caution.headline == "Still to be given: 3 of the 3 skills and questions."


def test_a_gap_is_clear_from_two_standard_errors_on():
    table = pd.DataFrame({"a": [1] * 61 + [0] * 39, "b": [1] * 41 + [0] * 59})
    assert [fit.clear_gap for fit in question_fits(MODEL, table)] == pytest.approx([0.01, -0.01])


def test_answers_say_something_once_they_more_than_double_the_odds():
    questions = {"faint": ("and", 0.1, {"s": 0.51}), "clear": ("and", 0.1, {"s": 0.49})}
    summary, _ = summed_up(build({"s": 0.3}, questions), {"faint": [1, None], "clear": [None, 1]})
    assert summary.is_untold[:, 0].tolist() == [True, False]


def test_a_clear_gap_counts_only_from_ten_points():
    table = pd.DataFrame(
        {"a": np.arange(1000) < 610, "b": np.arange(1000) < 410, "rare": np.arange(1000) < 390}
    )
    fit = class_fit(MODEL, table.astype(float))
    assert (fit.easier, fit.harder) == (1, 1)


def test_of_skills_that_equally_many_lack_the_less_clear_comes_first():
    model = build({"s": 0.5, "t": 0.5}, {"a": CERTAIN, "b": ("and", 0, {"t": 0.4})})
    assert list(summed_up(model, {"a": [0, 1], "b": [0, 1]})[1]) == ["t", "s"]


@pytest.mark.parametrize(("lambda_", "builds_on"), [(0.9, "expand"), (1, "")])
def test_any_link_that_has_an_effect_is_a_prerequisite(lambda_, builds_on):
    model = with_value(equations(), Lambda("factorise", "expand"), lambda_)
    assert summed_up(model, {"2": [1]})[1]["factorise"].builds_on == builds_on


def test_of_equal_lessons_the_one_that_others_build_on_comes_first():
    model = build(dict.fromkeys("abc", 0.5), {f"q{skill}": ("and", 0.05, {skill: 0.05}) for skill in "ab"})
    model, table = apply(model, AddLink(question="c", skill="b")), pd.DataFrame({"qa": [0.0], "qb": [0.0]})
    found = summarise(model, table, ng.score_in_detail(model, table), 0.8)
    assert [(each.skill.id, each.ready) for each in found.skills] == [("b", 1), ("a", 1)]
