"""The parts of the browser's code that need no page, run by Node.js."""

import json
import os
import random
import shutil
import subprocess
from dataclasses import asdict
from pathlib import Path

import pytest

from noisygate import ModelError, ui
from noisygate.elicitation.sheet import QUESTION_WORDS
from noisygate.model import Floor, Lambda, Leak, Prior
from noisygate.model.edits import apply, parse_edit
from noisygate.model.marks import folded
from noisygate.ui.features.draw.editor import drawing
from tests.models import equations, quiz

# What the editor shows of a model, first after it has drawn the edit itself, and then from Python's result.
SHOWN = """({ Graph }, before, edit, after) => {
    const shown = (graph) => ({
        nodes: [...graph.plainSkills(), ...graph.ofKind("question")].map((node) => ({
            said: [node.id, node.label, node.gate, node.marks, node.order, node.options],
            group: node.group?.id,
            links: [...node.links.keys()].sort(),
            uses: [...node.uses].map((link) => link.question).sort(),
            position: node.group ? null : node.position,
        })),
        groups: [...graph.groups.values()].map(({ id, label, steps, order }) => [id, label, steps, order]),
        numbers: [...graph.items].map(([key, item]) => [key, item.value, item.isDefault]).sort(),
    });
    const early = new Graph(before);
    early.apply(edit);
    return [shown(early), shown(new Graph(after))];
}"""


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    """Calls a function, given as text, with a module and each list of arguments."""
    if not (node := shutil.which("node")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("These tests need Node.js.")
    folder = shutil.copytree(Path(ui.__file__).parent, tmp_path_factory.mktemp("node") / "ui")
    (folder / "package.json").write_text('{"type": "module"}')

    def run(module, function, cases):
        (folder / "cases.json").write_text(json.dumps(cases))
        (folder / "run.js").write_text(f"""
            import {{ readFileSync }} from "node:fs";
            import * as module from "./{module}";
            const cases = JSON.parse(readFileSync("cases.json", "utf8"));
            console.log(JSON.stringify(cases.map((given) => ({function})(module, ...given))));""")
        return json.loads(subprocess.check_output([node, "run.js"], cwd=folder, encoding="utf-8"))

    return run


def edits_of(model, rng, new_id):
    """One of each kind that the editor draws early, on entries that it shows."""
    drawn = folded(model)
    skill, other = (rng.choice(drawn.reported_skills).id for _ in range(2))
    question, item = rng.choice(drawn.questions), rng.choice(drawn.items).id
    node, spot = rng.choice([other, question.id]), [rng.randrange(900), rng.randrange(900)]
    links = [Lambda(question.id, link.skill) for link in question.links if link.skill != "method"]
    number = rng.choice([Prior(skill), Leak(question.id), Floor(question.id), *links])
    added = {"id": new_id, "label": "New", "position": spot}
    yield {"op": "add_skill", **added, "after": rng.choice([skill, None])}
    yield {"op": "add_question", **added}
    yield {"op": "add_link", "question": node, "skill": skill}
    yield {"op": "delete", "nodes": [], "links": [asdict(link) for link in links[:1]]}
    yield {"op": "move", "positions": {node: spot}}
    yield {"op": "rename", "id": rng.choice([node, item]), "label": new_id.upper()}
    yield {"op": "set_gate", "question": rng.choice([node, item]), "gate": rng.choice(["and", "or"])}
    yield {"op": "set_value", "parameter": asdict(number), "value": rng.choice([0.0, 0.37, 1.0])}
    yield {"op": "set_options", "question": rng.choice([question.id, item]), "options": rng.choice([0, 4])}
    yield {"op": "set_marks", "question": item, "order": rng.choice(["any", "fixed"])}
    yield {
        "op": "batch",
        "edits": [{"op": "add_question", **added}, {"op": "set_marks", "question": new_id, "marks": 2}],
    }
    if whole := drawn.graded_with(question.id):
        yield {"op": "set_steps", "id": whole.id, "steps": rng.sample(whole.steps, len(whole.steps))}
    else:
        yield {"op": "set_marks", "question": question.id, "marks": rng.randint(1, 4)}
    if min(len(drawn.reported_skills), len(drawn.items)) > 2:
        yield {"op": "delete", "nodes": [rng.choice([node, item])], "links": []}


def test_the_editor_draws_an_edit_as_python_makes_it(call):
    cases = []
    for seed in range(8):
        rng, model = random.Random(seed), [quiz, equations][seed % 2]()
        for turn in range(30):
            model = apply(model, parse_edit({"op": "move", "positions": dict(drawing(model)["positions"])}))
            edit = rng.choice(list(edits_of(model, rng, f"new{turn}")))
            try:
                after = apply(model, parse_edit(edit))
            except ModelError:
                after = model
            if not is_left_to_python(model, after):
                cases.append([drawing(model), edit, drawing(after)])
            model = after
    assert len({edit["op"] for _, edit, _ in cases}) == 12
    for (_, edit, _), (early, final) in zip(
        cases, call("features/draw/browser/graph.js", SHOWN, cases), strict=True
    ):
        assert early == final, edit


def is_left_to_python(before, after):
    """A junction that goes with its last use, and marks that happen to become alike."""
    has_lost_junction = {one.id for one in before.skills if one.auxiliary} - {one.id for one in after.skills}
    apart, still = ({whole.id for whole in folded(model).graded} for model in (before, after))
    return has_lost_junction or (apart - still) & {whole.id for whole in after.graded}


def test_marks_are_read_from_pasted_lines_only_where_they_are_unambiguous(call):
    read = {
        "Mass of iron [3 marks]": ["Mass of iron", 3],
        "Mass of iron(3 Marks).": ["Mass of iron", 3],
        "Name it [1 mark]": ["Name it", 1],
        "Prove it (Total: 6 marks)": ["Prove it", 6],
        "Sketch it (2 pts)": ["Sketch it", 2],
        "Explain why - 4 marks": ["Explain why", 4],
        "Why? 2 marks": ["Why?", 2],
        "Why\t2 marks": ["Why", 2],
    }
    kept = ["Solve (3)", "See [3]", "Ann got 3 marks", "Plot - 3 points", "[3 marks]", "Essay [60 marks]"]
    lists = [[*read, *kept], ["A [2]", "B [2]", "C", "Find x[3]", "D [5]"], ["A [1]", "B [2]", "C [3]"]]
    function = "({ withMarks }, lines) => withMarks(lines, 50).map(({ label, marks }) => [label, marks])"
    assert call("features/draw/browser/words.js", function, [[lines] for lines in lists]) == [
        [*read.values(), *([line, None] for line in kept)],
        [["A", 2], ["B", 2], ["C", None], ["Find x[3]", None], ["D", 5]],
        [[line, None] for line in lists[2]],
    ]


def test_an_average_mark_is_read_as_a_percentage_of_the_marks(call):
    wanted = {"2.5": 62.5, "2,5 of 4": 62.5, "2.5 out of 4": 62.5, "2.5/4": 62.5, "1 mark": 25, "0.8": 20}
    wanted |= {"4": 100, "4%": 4, "60": 60, "hard": 40, "5 marks": None, "5 of 4": None, "lots": None}
    function = "({ readShare }, ...given) => readShare(...given).share"
    assert call(
        "features/numbers/browser/sheet_parsing.js", function, [[text, QUESTION_WORDS, 4] for text in wanted]
    ) == [*wanted.values()]


def test_a_pasted_column_of_fractions_is_not_taken_for_average_marks(call):
    function = "({ readCells }, ...given) => readCells(...given).entries.map(({ share }) => share)"
    props = {"words": {}, "limits": {"options": 26, "marks": 50}}
    columns = [[["0.6"], ["0.5"]], [["60"], ["0.5"]]]
    cases = [[cells, "share", props, [1, 4], 0] for cells in columns]
    assert call("features/numbers/browser/sheet_parsing.js", function, cases) == [[60, 50], [60, 12.5]]
