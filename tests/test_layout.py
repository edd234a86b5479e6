import random
from itertools import combinations

import pytest

from noisygate import limits
from noisygate.examples import EXAMPLES
from noisygate.layout import positions, sizes, tidy
from noisygate.layout.sizes import NODE_HEIGHT, NODE_WIDTH
from noisygate.model import Model
from noisygate.model.edits import (
    AddEither,
    AddLink,
    AddQuestion,
    AddSkill,
    Batch,
    Move,
    SetMarks,
    SetSteps,
    apply,
)
from noisygate.report.graph import graph
from tests.models import chain, equations, quiz


def model_of(skills, needs):
    questions = [
        {"id": f"q{number}", "gate": "and", "links": [{"skill": f"s{s}", "lambda": 0.2} for s in needed]}
        for number, needed in enumerate(needs)
    ]
    listed = [{"id": f"s{number}", "prior": 0.5} for number in range(skills)]
    return Model.from_dict({"format": "noisygate", "version": 1, "skills": listed, "questions": questions})


def scattered(skills, questions, seed=0):
    rng = random.Random(seed)
    return model_of(
        skills, [rng.sample(range(skills), rng.randint(0, min(3, skills))) for _ in range(questions)]
    )


def moved(model, spots):
    return apply(model, Move(positions=spots))


def overlaps(spots):
    return [
        (one, other)
        for (one, (x1, y1)), (other, (x2, y2)) in combinations(spots.items(), 2)
        if abs(x1 - x2) <= NODE_WIDTH and abs(y1 - y2) <= NODE_HEIGHT
    ]


def crossings(model, spots):
    """Counted by geometry, on straight lines between the facing sides of the boxes."""

    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    lines = []
    for question in model.questions:
        for link in question.links:
            (x1, y1), (x2, y2) = sorted([spots[link.skill], spots[question.id]])
            lines.append(((x1 + NODE_WIDTH / 2, y1), (x2 - NODE_WIDTH / 2, y2)))
    return sum(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for (a, b), (c, d) in combinations(lines, 2)
    )


def in_model_order(model):
    """The same columns that `tidy` uses, filled with no thought for crossings."""
    sides = 2 if len(model.questions) > 10 else 1
    spots = {skill.id: (0, row) for row, skill in enumerate(model.skills)}
    return spots | {q.id: (-400 if row % sides else 400, row) for row, q in enumerate(model.questions)}


SIZES = [(0, 0), (1, 0), (0, 1), (0, 30), (30, 0), (1, 1), (1, 11), (40, 3), (40, 13), (6, 10), (30, 200)]


@pytest.mark.parametrize(("skills", "questions"), SIZES)
def test_boxes_stand_apart_in_columns_that_no_link_passes_through(skills, questions):
    model = scattered(skills, questions)
    spots = tidy(model)
    assert spots.keys() == {node.id for node in (*model.skills, *model.questions)}
    assert overlaps(spots) == []
    assert all(spots[skill.id][0] == 0 for skill in model.skills)
    xs = [spots[question.id][0] for question in model.questions]
    left, right = [x for x in xs if x < 0], [x for x in xs if x > 0]
    assert len({abs(x) for x in xs}) <= 1
    assert all(abs(x) - NODE_WIDTH >= 150 for x in xs)
    assert abs(len(left) - len(right)) <= 1 if questions > 10 else left == []
    assert spots == tidy(moved(model, dict.fromkeys(spots, (5.0, 5.0))))


@pytest.mark.parametrize(("skills", "questions"), SIZES)
def test_a_model_opens_in_its_own_order(skills, questions):
    model = scattered(skills, questions)
    spots = positions(model)
    assert overlaps(spots) == []
    assert sorted(spots, key=spots.get) == [node.id for node in model.nodes]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("skills", "questions"), [(6, 9), (6, 15), (12, 40), (30, 100)])
def test_tidying_removes_at_least_half_of_the_crossings(skills, questions, seed):
    model = scattered(skills, questions, seed)
    assert crossings(model, tidy(model)) <= crossings(model, in_model_order(model)) / 2


@pytest.mark.parametrize("length", [5, 12, 80])
def test_shuffled_chains_are_untangled_completely(length):
    rng = random.Random(length)
    skills = rng.sample(range(2 * length), 2 * length)
    needs = [skills[index : index + 2] for index in range(2 * length - 1) if index != length - 1]
    rng.shuffle(needs)
    model = model_of(2 * length, needs)
    assert crossings(model, tidy(model)) == 0


def test_an_order_with_no_crossings_is_kept():
    assert tidy(EXAMPLES[0].load()) == {"finger": (0, 0), "long": (0, 54), "q1": (370, 0), "q2": (370, 54)}


def test_a_skill_stands_among_its_questions():
    model = model_of(3, [[0]] * 2 + [[1]] * 12 + [[2]] * 6)
    spots = tidy(model)
    for skill in model.skills:
        heights = [spots[q.id][1] for q in model.questions if q.links[0].skill == skill.id]
        assert min(heights) <= spots[skill.id][1] <= max(heights)


@pytest.mark.parametrize("lay_out", [positions, tidy])
@pytest.mark.parametrize("example", EXAMPLES[1:3], ids=["6 × 15", "12 × 40"])
def test_the_width_and_the_skills_of_the_examples_fit_a_laptop_at_a_readable_zoom(example, lay_out):
    model = example.load()
    spots = lay_out(model)
    xs, ys = [x for x, _ in spots.values()], [spots[skill.id][1] for skill in model.skills]
    assert 0.8 * (max(xs) - min(xs) + NODE_WIDTH) <= 780
    assert 0.8 * (max(ys) - min(ys) + NODE_HEIGHT) <= 550


def rich(seed):
    """Prerequisites in a shuffled order, two junctions for each of several questions, and marks."""
    rng = random.Random(seed)
    model = model_of(8, [rng.sample(range(8), 4) for _ in range(14)])
    order = rng.sample([skill.id for skill in model.skills], 8)
    edits = [
        AddLink(question=later, skill=earlier) for earlier, later in rng.sample([*combinations(order, 2)], 7)
    ]
    for question in model.questions[::3]:
        skills = [link.skill for link in question.links]
        edits += [
            AddEither(id=f"{question.id}-{n}", question=question.id, skills=skills[n : n + 2]) for n in (0, 2)
        ]
    edits += [SetSteps(id="g", steps=("q9", "q2", "q3")), SetSteps(id="h", steps=("q4", "q5"))]
    return apply(model, Batch(edits=tuple(edits)))


@pytest.mark.parametrize("lay_out", [positions, tidy])
@pytest.mark.parametrize("model", [equations(), *map(rich, range(3))])
def test_prerequisites_come_first_marks_stay_together_and_nothing_overlaps(model, lay_out):
    spots = lay_out(model)
    assert spots.keys() == {node.id for node in model.nodes} - {"ability"}
    for skill in model.reported_skills:
        assert all(spots[link.skill] < spots[skill.id] for link in skill.links if link.skill in spots)
    for question in model.graded:
        x, y = spots[question.steps[0]]
        assert [spots[step] for step in question.steps] == [
            (x, y + n * sizes.ROW_PITCH) for n in range(len(question.steps))
        ]

    drawn = graph(moved(model, spots))
    boxes = [box for strip in drawn.strips for box in strip.boxes]
    edges = {edge for strip in drawn.strips for edge in strip.edges}
    assert len(edges) == sum(link.skill in spots for node in model.nodes for link in node.links)
    assert all(box.left >= 0 and box.top >= 0 for box in boxes)
    touching = [
        (one.kind, other.kind)
        for one, other in combinations(boxes, 2)
        if one.left < other.left + other.width
        and other.left < one.left + one.width
        and one.top < other.bottom
        and other.top < one.bottom
    ]
    assert touching == [("marks", "question")] * sum(len(question.steps) for question in model.graded)


@pytest.mark.slow
@pytest.mark.parametrize("lay_out", [positions, tidy])
def test_the_longest_chain_is_laid_out_in_order(lay_out):
    spots = lay_out(chain(limits.SKILLS))
    assert sorted(spots, key=spots.get) == [*(f"s{n}" for n in range(limits.SKILLS)), "q"]


@pytest.mark.parametrize("placed", [1, 5, 20, 35, 38])
def test_stored_positions_stay_and_the_others_find_free_spots(placed):
    rng, model = random.Random(placed), scattered(8, 30)
    nodes = rng.sample(sorted(tidy(model)), placed)
    stored = {node: (rng.uniform(-500, 500), rng.uniform(0, 800)) for node in nodes}
    spots = positions(moved(model, stored))
    assert spots.keys() == tidy(model).keys()
    assert stored.items() <= spots.items()
    assert [pair for pair in overlaps(spots) if not set(pair) <= stored.keys()] == []


def test_dragging_one_node_aside_moves_no_other():
    model = scattered(6, 15)
    assert positions(moved(model, {"s0": (2000.0, 0.0)})) == positions(model) | {"s0": (2000, 0)}


@pytest.mark.parametrize("y", [300.0, float(limits.COORDINATE)])
def test_new_nodes_continue_a_drawing_and_stay_on_the_canvas(y):
    drawn = moved(model_of(2, [[0]]), {"s0": (-900.0, 0.0), "s1": (-800.0, y), "q0": (900.0, y)})
    model = apply(drawn, Batch(edits=(AddSkill(id="skill"), AddQuestion(id="question"))))
    spots = positions(model)
    assert overlaps(spots) == []
    assert positions(moved(model, spots)) == spots
    if y == 300:
        assert (spots["skill"], spots["question"]) == ((-800, 354), (900, 354))


def test_marks_without_a_place_move_only_what_is_in_the_way():
    spots = {"add": (0, 70), "carry": (-30, 0), "times": (0, 400)}
    spots |= {"q1": (400, 0), "q2": (410, 54), "q3": (400, 108), "q4": (900, 60)}
    edits = (Move(positions=spots), SetMarks(question="q2", marks=3), SetMarks(question="q3", marks=2))
    now = positions(apply(quiz(), Batch(edits=edits)))
    assert {node for node in spots if now.get(node) == spots[node]} == {"add", "carry", "times", "q1", "q4"}
    marks = sorted(now.keys() - spots.keys(), key=lambda node: now[node][1])
    assert marks == ["q2a", "q2b", "q2c", "q3a", "q3b"]
    for one, other in combinations(now.values(), 2):
        assert abs(one[0] - other[0]) > NODE_WIDTH or abs(one[1] - other[1]) > NODE_HEIGHT
