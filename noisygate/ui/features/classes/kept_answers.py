"""Between a class's answers and a kept sitting, whose questions may have been edited since."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import isnan

import numpy as np
import pandas as pd

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.answers import ClassAnswers, exported
from noisygate.inference import Floats
from noisygate.model import Item, Model, steps_of
from noisygate.store.sittings import KeptLearner, KeptQuestion, Sitting


@dataclass
class QuestionsToday:
    """What has become of a sitting's questions. Each is known by its place among them."""

    counted: dict[int, Item] = field(default_factory=dict)
    renamed: list[int] = field(default_factory=list)
    """These count, but a deleted question's id can pass to a new one."""
    remarked: dict[int, Item] = field(default_factory=dict)
    """Their number of marks has changed, so what was kept no longer says how a learner did."""
    left_out: list[int] = field(default_factory=list)
    unanswered: list[Item] = field(default_factory=list)


def questions_today(questions: Sequence[KeptQuestion], model: Model) -> QuestionsToday:
    """By id, or else by label: a question may have been deleted and drawn again."""
    items = {each.id: model.item(each.id) for each in (*model.questions, *model.graded)}
    taken, uses = {each.id for each in questions}, Counter(item.label for item in items.values())
    by_label = {item.label: item for item in items.values() if item.id not in taken and uses[item.label] == 1}
    today = QuestionsToday()
    for at, question in enumerate(questions):
        if (item := items.get(question.id) or by_label.pop(question.label, None)) is None:
            continue
        if question.is_left_out:
            today.left_out.append(at)
        elif len(steps_of(item)) != question.marks:
            today.remarked[at] = item
        else:
            today.counted[at] = item
            today.renamed += [at] * (item.label != question.label)
    answered = {
        step for item in (*today.counted.values(), *today.remarked.values()) for step in steps_of(item)
    }
    today.unanswered = [item for item in model.items if answered.isdisjoint(steps_of(item))]
    return today


def answers_in(
    questions: Sequence[KeptQuestion], learners: Sequence[KeptLearner], model: Model
) -> ClassAnswers:
    marks = _marks(questions, learners)
    columns: dict[str, Floats] = {}
    for at, item in questions_today(questions, model).counted.items():
        # A class that was added after a renaming has the question a second time.
        columns[item.id] = np.fmax(marks[:, at], columns.get(item.id, np.nan))
    index = pd.Index([learner.name for learner in learners], name="learner", dtype=str)
    return ClassAnswers(pd.DataFrame(columns, index), (), (), tuple(each.class_name for each in learners))


def _marks(questions: Sequence[KeptQuestion], learners: Sequence[KeptLearner]) -> Floats:
    return np.array(
        [each.marks + (None,) * (len(questions) - len(each.marks)) for each in learners], dtype=float
    )


def _whole(marks: Iterable[float]) -> tuple[int | None, ...]:
    return tuple(None if isnan(each) else int(each) for each in marks)


def with_learners(sitting: Sitting, model: Model, table: pd.DataFrame, classes: Sequence[str]) -> Sitting:
    today, questions = questions_today(sitting.questions, model), list(sitting.questions)
    # A question that may have become another keeps its old answers apart from the new ones.
    places = {item.id: at for at, item in today.counted.items() if at not in today.renamed}
    for item in map(model.item, table.columns):
        at = places.setdefault(item.id, len(questions))
        questions[at : at + 1] = [KeptQuestion(id=item.id, label=item.label, marks=len(steps_of(item)))]
    count = len(sitting.learners) + len(table)
    if count > limits.KEPT_LEARNERS or count * len(questions) > limits.KEPT_ANSWERS:
        raise FormatError(
            f"That is too large to keep: a sitting can have {limits.KEPT_LEARNERS:,} learners and "
            f"{limits.KEPT_ANSWERS:,} answers. Keep each class as a sitting of its own."
        )
    rows = table.rename(columns=places).reindex(columns=range(len(questions))).to_numpy(dtype=float).tolist()
    learners = (
        KeptLearner(name=name, class_name=within, marks=_whole(row))
        for name, within, row in zip(table.index, classes, rows, strict=True)
    )
    return sitting.model_copy(
        update={"questions": tuple(questions), "learners": (*sitting.learners, *learners)}
    )


def class_csv(sitting: Sitting, name: str, model: Model) -> bytes:
    """All that was kept of one class. A question that still counts is headed as the model has it today."""
    learners, today = sitting.of_class(name), exported.question_headings(model)
    counted = questions_today(sitting.questions, model).counted
    others = [
        (exported.NOT_COUNTED + exported.heading(question.label, question.marks), marks)
        for at, (question, marks) in enumerate(
            zip(sitting.questions, _marks(sitting.questions, learners).T, strict=True)
        )
        if at not in counted
    ]
    table = answers_in(sitting.questions, learners, model).table
    columns = [*((today[question], table[question].to_numpy()) for question in table.columns), *others]
    answered = [(heading, marks) for heading, marks in columns if not np.isnan(marks).all()]
    rows = ((one.name, _whole(marks[row] for _, marks in answered)) for row, one in enumerate(learners))
    return exported.class_csv(name, sitting.day, [heading for heading, _ in answered], rows)
