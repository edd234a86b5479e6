"""The store must behave as a plain list of models does, whatever is done to it in whatever order."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from noisygate import ModelError
from noisygate.model import edits
from noisygate.store import Store
from tests.store.support import quiz

pytestmark = pytest.mark.slow

# Among them are the words that the stored form uses as keys.
IDS = st.sampled_from(["s0", "s1", "q0", "new", "links", "skills", "id", "分 数"])
TEXTS = st.text(max_size=3)
PROBABILITIES = st.floats(0, 1)
POSITIONS = st.tuples(st.floats(-1e4, 1e4), st.floats(-1e4, 1e4))


def edits_of(model):
    choices = [
        st.builds(edits.AddSkill, id=IDS, label=TEXTS, position=st.none() | POSITIONS),
        st.builds(edits.AddQuestion, id=IDS, label=TEXTS),
        st.builds(edits.RenameModel, name=TEXTS),
    ]
    if model.skills and model.questions:
        skills = st.sampled_from([skill.id for skill in model.skills])
        questions = st.sampled_from([question.id for question in model.questions])
        parameters = st.sampled_from(list(model.parameters()))
        links = st.builds(edits.AddLink, question=questions, skill=skills)
        choices += [
            links,
            st.builds(edits.Delete, nodes=st.tuples(skills | questions)),
            st.builds(edits.Move, positions=st.dictionaries(skills | questions, POSITIONS, max_size=2)),
            st.builds(edits.Rename, id=skills | questions, label=TEXTS),
            st.builds(edits.SetGate, question=questions, gate=st.sampled_from(["and", "or"])),
            st.builds(edits.SetValue, parameter=parameters, value=PROBABILITIES),
            st.builds(edits.SetRange, parameter=parameters, range=st.sampled_from([None, (0.0, 1.0)])),
            st.builds(edits.SetNote, parameter=parameters, note=TEXTS),
            # Deleting an entry and adding it again moves it to the end of its list.
            skills.map(lambda id: batch(edits.Delete(nodes=(id,)), edits.AddSkill(id=id))),
            links.map(lambda link: batch(edits.Delete(links=(link.model_dump(exclude={"op"}),)), link)),
        ]
    return st.one_of(choices)


def batch(*parts):
    return edits.Batch(edits=parts)


class StoreAgainstAList(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.tab = Store(Path(self.folder.name)).create(quiz(), "Started")
        self.models = [quiz()]
        self.done, self.undone = [0], []  # Stacks of indices into `models`.

    @property
    def expected(self):
        return self.models[self.done[-1]]

    def expect(self, model):
        if model != self.expected:
            self.done.append(len(self.models))
            self.models.append(model)
            self.undone.clear()

    def from_disk(self):
        return Store(Path(self.folder.name)).open(self.tab.id)

    @rule(data=st.data(), count=st.integers(1, 3))
    def edit(self, data, count):
        for _ in range(count):
            edit = data.draw(edits_of(self.expected))
            try:
                self.expect(edits.apply(self.expected, edit))
            except ModelError:
                with pytest.raises(ModelError):
                    self.tab.apply(edit)
            else:
                self.tab.apply(edit)

    @rule()
    def undo(self):
        self.tab.undo()
        if len(self.done) > 1:
            self.undone.append(self.done.pop())

    @rule()
    def redo(self):
        self.tab.redo()
        if self.undone:
            self.done.append(self.undone.pop())

    @rule(pick=st.integers(0, 100))
    def restore(self, pick):
        index = pick % len(self.models)
        self.tab.restore(index + 1)
        self.expect(self.models[index])

    @rule()
    def reload(self):
        self.tab = self.from_disk()

    @invariant()
    def tab_and_disk_agree_with_the_list(self):
        for handle in (self.tab, self.from_disk()):
            assert handle.model == self.expected
            steps = handle.history()[::-1]
            assert [step.is_current for step in steps] == [
                i == self.done[-1] for i in range(len(self.models))
            ]
            assert handle.undo_summary == (steps[self.done[-1]].summary if len(self.done) > 1 else None)
            assert handle.redo_summary == (steps[self.undone[-1]].summary if self.undone else None)
            assert handle.save_problem is None

    def teardown(self):
        self.folder.cleanup()


TestStoreAgainstAList = StoreAgainstAList.TestCase
TestStoreAgainstAList.settings = settings(
    max_examples=25,
    stateful_step_count=25,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],  # Shrinking a failure takes minutes, and a run is short enough to read.
)
