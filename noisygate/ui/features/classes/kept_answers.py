"""Between a class's answers and a kept sitting, whose questions may have been edited since."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isnan

import numpy as np
import pandas as pd

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.answers import ClassAnswers, exported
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
    marks = np.array([_all_marks(learner, len(questions)) for learner in learners], dtype=float)
    columns: dict[str, np.ndarray] = {}
    for at, item in questions_today(questions, model).counted.items():
        # A class that was added after a renaming has the question a second time.
        columns[item.id] = np.fmax(marks[:, at], columns.get(item.id, np.nan))
    index = pd.Index([learner.name for learner in learners], name="learner", dtype=str)
    return ClassAnswers(pd.DataFrame(columns, index), (), (), tuple(each.class_name for each in learners))


def _all_marks(learner: KeptLearner, questions: int) -> tuple[int | None, ...]:
    return learner.marks + (None,) * (questions - len(learner.marks))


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
        KeptLearner(
            name=name, class_name=within, marks=tuple(None if isnan(one) else int(one) for one in row)
        )
        for name, within, row in zip(table.index, classes, rows, strict=True)
    )
    return sitting.model_copy(
        update={"questions": tuple(questions), "learners": (*sitting.learners, *learners)}
    )


def class_csv(sitting: Sitting, name: str, model: Model) -> bytes:
    """All that was kept of one class. A question that still counts is headed as the model has it today."""
    rows = [(each.name, _all_marks(each, len(sitting.questions))) for each in sitting.of_class(name)]
    counted, today = questions_today(sitting.questions, model).counted, exported.question_headings(model)
    answered = [at for at in range(len(sitting.questions)) if any(row[at] is not None for _, row in rows)]
    headings = [
        today[counted[at].id] if at in counted else exported.heading(question.label, question.marks)
        for at in answered
        for question in [sitting.questions[at]]
    ]
    learners = ((learner, [row[at] for at in answered]) for learner, row in rows)
    return exported.class_csv(name, sitting.day, headings, learners)
