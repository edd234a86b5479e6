"""Who is who across sittings, and what has changed for them."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate.analysis.classroom.progress import Change, Progress, Standing, progress_of
from noisygate.analysis.classroom.same_learners import Attendee, match_learners
from noisygate.analysis.classroom.summary import summarise
from noisygate.model.edits import Rename, apply
from testbed.oracles import build


def matched(*sittings, said=None):
    """Each learner's id is the letter of the sitting and their place in it."""
    entries = [
        [Attendee(f"{letter}{at}", name) for at, name in enumerate(names)]
        for letter, names in zip("abcd", sittings, strict=False)
    ]
    found = match_learners(entries, {frozenset(pair.split()): word for pair, word in (said or {}).items()})
    people = [" ".join(entry.id for entry in person.entries.values()) for person in found.people]
    return people, [f"{doubt.earlier[1].id} {doubt.later[1].id}" for doubt in found.doubts]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("José García", "GARCIA, JOSE"),
        ("Zoë Strauß", "strauss zoe"),
        ("Søren Łuk", "Luk Soren"),
        ("Anne-Marie O’Neil", "O'Neil, Anne Marie"),
        ("Jose\u0301", "José"),
        ("山田\u3000太郎", "太郎 山田"),
        ("L0001", "l0001"),
    ],
)
def test_case_accents_and_order_do_not_matter(one, other):
    assert matched([one, "Someone Else"], [other]) == (["a0 b0", "a1"], [])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Jon Smith", "John Smith"),
        ("Ada Müller", "Ada Mueller"),
        ("Alexander Ash", "Ash, Alex"),
        ("Ada Ash", "Ada B. Ash"),
        ("Ada Ash", "A. Ash"),
        ("Ada Ash", "ada.ash@school.example"),
        ("山田 太郎", "山田太郎"),
        ("007", "7"),
        ("Elizabeth Hart", "Liz Hart"),
    ],
)
def test_a_likeness_is_asked_about_and_never_merged(one, other):
    assert matched([one], [other]) == (["a0", "b0"], ["a0 b0"])
    assert matched([one], [other], said={"a0 b0": True}) == (["a0 b0"], [])
    assert matched([one], [other], said={"a0 b0": False}) == (["a0", "b0"], [])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ada Ash", "Bo Aspen"),
        ("L0012", "L0021"),
        ("Learner 1", "Learner 11"),
        ("row 2", "row 2"),
        ("1.2", "2.1"),
    ],
)
def test_other_learners_and_nameless_ones_are_not_even_asked_about(one, other):
    assert matched([one], [other]) == (["a0", "b0"], [])


def test_marks_that_are_no_accents_keep_names_apart():
    assert matched(["かき"], ["がき"])[0] == matched(["राम"], ["रमा"])[0] == ["a0", "b0"]


def test_namesakes_are_asked_about():
    twice = ["Ada Ash", "Ash Ada"]
    assert matched(twice, twice[:1]) == (["a0", "a1", "b0"], ["a0 b0", "a1 b0"])
    assert matched(twice[:1], twice) == (["a0", "b0", "b1"], ["a0 b0", "a0 b1"])
    assert matched(twice, twice, said={"a0 b1": True}) == (["a0 b1", "a1 b0"], [])


def test_a_learner_is_found_after_an_absence_and_under_any_earlier_spelling():
    assert matched(["Ada Ash"], [], ["Ash Ada"])[0] == ["a0 c0"]
    assert matched(["Ada Ash"], ["Addy"], ["Ada Ash"], said={"a0 b0": True})[0] == ["a0 b0 c0"]


def test_a_change_is_claimed_only_between_two_verdicts():
    pairs = list(product(Standing, repeat=2))
    found = Progress(["a"], np.array(pairs, dtype=np.int8).T[:, :, None], np.False_).changes(1)[:, 0]
    assert [Change(each).name for each in found] == [
        *("KEPT", "LOST", "UNCLEAR", "NOT_TESTED"),
        *("GAINED", "STILL_LACKS", "UNCLEAR", "NOT_TESTED"),
        *("UNCLEAR", "UNCLEAR", "UNCLEAR", "NOT_TESTED"),
        *["NOT_TESTED"] * 4,
    ]


def test_a_skill_is_compared_with_when_it_was_last_tested():
    standings = [Standing.HAS, Standing.LACKS, Standing.NOT_TESTED, Standing.HAS]
    progress = Progress(["a"], np.array(standings, dtype=np.int8)[:, None, None], np.False_)
    spans = [(3, None), (3, 0), (3, 2), (1, None)]
    assert [progress.changes(*span).item() for span in spans] == [
        Change.GAINED,
        Change.KEPT,
        Change.NOT_TESTED,
        Change.LOST,
    ]


def summary_of(model, **columns):
    table = pd.DataFrame(columns, dtype=float)
    return summarise(model, table, ng.score_in_detail(model, table), 0.8)


def test_skills_go_by_their_names_and_learners_by_their_rows():
    first = build(
        {"s1": 0.5, "s2": 0.5}, {"q1": ("and", 0.05, {"s1": 0.05}), "q2": ("and", 0.05, {"s2": 0.05})}
    )
    second = apply(apply(first, Rename(id="s1", label="S2")), Rename(id="s2", label="other"))
    summaries = [summary_of(first, q1=[1, 1], q2=[0, 1]), summary_of(second, q1=[0, 1], q2=[1, 1])]
    progress = progress_of(summaries, [{0: 0, 1: 1}, {0: 1, 1: 0}, {1: 0}])
    assert progress.skills == ["S2", "other", "s1"]
    assert progress.changes(1)[:, 0].tolist() == [Change.GAINED, Change.LOST, Change.NOT_TESTED]
    assert (progress.changes(1)[:, 1:] == Change.NOT_TESTED).all()


def test_verdicts_that_only_repeat_what_is_expected_show_no_gain():
    summaries = [
        summary_of(build({"a": share}, {"q": ("and", 0.1, {"a": 0.9})}), q=[1]) for share in (0.1, 0.9)
    ]
    assert [(each.skills[0].lacking, each.skills[0].having) for each in summaries] == [(1, 0), (0, 1)]
    progress = progress_of(summaries, [{0: 0, 1: 0}])
    assert progress.verdicts.ravel().tolist() == [Standing.LACKS, Standing.HAS]
    assert progress.changes(1).item() == Change.UNCLEAR


def test_a_word_that_many_names_share_raises_no_question():
    assert matched(["Ada Ng", "Bo Ng"], ["Cy Ng"]) == (["a0", "a1", "b0"], [])
