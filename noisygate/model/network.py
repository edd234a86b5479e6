"""The model: skills, the questions linked to them, and the graded questions made of those."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from graphlib import TopologicalSorter
from operator import attrgetter
from typing import Any, Literal, Self, TypeVar

from pydantic import ConfigDict, Field, ValidationError, model_validator

from noisygate.errors import ModelError
from noisygate.model.entries import (
    Entry,
    Graded,
    Id,
    Item,
    Label,
    Link,
    Node,
    Note,
    Origin,
    Probability,
    Question,
    Setting,
    Skill,
    is_junction,
)
from noisygate.model.parameters import Floor, Lambda, Leak, Parameter, Prior
from noisygate.model.validation import (
    did_you_mean,
    explain,
    first_problems,
    flood_of_unknown_keys,
    id_problems,
    shown,
    size_problems,
    span_problems,
)

_T = TypeVar("_T")

VERSION = 3
"""The newest format that can be read."""

Answers = Mapping[str, bool | int]
"""Question ids to True (right) or False (wrong), or to the marks of a graded one. The rest were not asked."""


class Model(Entry):
    """Yes/no skills and questions, each a noisy gate over the skills that it links to.

    A model is immutable and always valid. `load`, `from_dict` and `blank` make one.

    Attributes
    ----------
    skills, questions, graded
        Tuples of entries, whose fields are the keys of a file, with `lambda_` for "lambda".
    name, description
        For people.
    together
        How strongly skills go together, from 0 to 1. None until someone says.

    Examples
    --------
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "or", "links": [{"skill": "long", "lambda": 0.2}]}],
    ... })
    >>> list(model.parameters())
    [Prior(skill='long'), Leak(question='q'), Lambda(question='q', skill='long')]
    >>> model.setting(Lambda("q", "long")).value
    0.2
    """

    # The JSON Schema would otherwise be described by the whole docstring.
    model_config = ConfigDict(
        json_schema_extra={
            "description": "Yes/no skills and questions, each a noisy gate over the skills that it links to."
        }
    )

    format: Literal["noisygate"]
    version: Literal[1, 2, 3]
    """The lowest that holds the model, whatever was given."""
    name: Label = "Untitled model"
    description: Note = ""
    together: Probability | None = Field(default=None, description="How strongly skills go together.")
    together_origin: Origin | None = None
    classes: tuple[Id, ...] = Field(default=(), description="Digests of the classes that it was fitted to.")
    skills: tuple[Skill, ...]
    questions: tuple[Question, ...]
    graded: tuple[Graded, ...] = ()

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        skills, questions = (
            [(node.id, [link.skill for link in node.links]) for node in nodes]
            for nodes in (self.skills, self.questions)
        )
        problems = [
            *size_problems(len(skills), len(questions), self.link_count),
            *first_problems(id_problems(skills, questions, [(one.id, one.steps) for one in self.graded])),
            *first_problems(
                span_problems(questions, [(one.id, one.steps) for one in self.graded if one.order == "any"])
            ),
        ]
        if self.together_origin and self.together is None:
            problems.append("together_origin is given without together; add that or remove this key")
        if problems:
            raise ModelError(*problems)
        self._settle_version()
        return self

    def _settle_version(self) -> None:
        self.__dict__["version"] = 3 if self._needs_version_3() else 2 if self._needs_version_2() else 1

    def _needs_version_2(self) -> bool:
        return (
            bool(self.graded)
            or any(skill.links or skill.auxiliary or skill.gate == "or" for skill in self.skills)
            or any(question.floor is not None for question in self.questions)
        )

    def _needs_version_3(self) -> bool:
        return (
            self.together is not None
            or bool(self.classes)
            or any(one.share is not None or one.order == "any" for one in self.graded)
            or any(one.share is not None or one.prior_origin for one in self.skills)
            or any(
                one.share is not None or one.options or one.leak_origin or one.floor_origin
                for one in self.questions
            )
            or any(link.lambda_origin for node in self.nodes for link in node.links)
        )

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As in pydantic, but without what was worked out from the old fields."""
        copy = super().model_copy(update=update, deep=deep)
        for lookup in copy.__dict__.keys() & _LOOKUPS:
            del copy.__dict__[lookup]
        copy._settle_version()
        return copy

    @classmethod
    def blank(cls) -> Self:
        """A model with no skills and no questions."""
        return cls(format="noisygate", version=1, skills=(), questions=())

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        """Build a model from the content of a file, or raise ModelError with every problem.

        >>> skills = [{"id": "long", "prior": 1.4}]
        >>> Model.from_dict({"format": "noisygate", "version": 1, "skills": skills, "questions": []})
        Traceback (most recent call last):
        noisygate.errors.ModelError: skill long: prior is 1.4, and must be between 0 and 1
        """
        _check_heading(document)
        skills, questions, graded = (_listed(document, key) for key in ("skills", "questions", "graded"))
        links = sum(len(_listed(node, "links")) for node in (*skills, *questions))
        steps = sum(max(len(_listed(question, "steps")), 1) for question in graded)
        if too_large := list(size_problems(len(skills), max(len(questions), steps), links)):
            raise ModelError(*too_large)
        if flood := flood_of_unknown_keys(document, cls):
            raise ModelError(*flood)
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            raise ModelError(
                *explain(error, document, cls), *first_problems(_raw_id_problems(document))
            ) from None

    def to_dict(self) -> dict[str, Any]:
        """The content of a file. Optional keys that say nothing are left out."""
        document: dict[str, Any] = _plain(self)
        return document

    @property
    def nodes(self) -> tuple[Node, ...]:
        return (*self.skills, *self.questions)

    @property
    def link_count(self) -> int:
        return sum(len(node.links) for node in self.nodes)

    @cached_property
    def reported_skills(self) -> tuple[Skill, ...]:
        """All but the auxiliary ones. Results hold these, in this order."""
        return tuple(skill for skill in self.skills if not skill.auxiliary)

    @cached_property
    def skills_in_order(self) -> tuple[Skill, ...]:
        """Each after the skills that it links to."""
        order = TopologicalSorter[str]({skill.id: () for skill in self.skills})
        for skill in self.skills:
            order.add(skill.id, *(link.skill for link in skill.links))
        return tuple(self._skills[skill] for skill in order.static_order())

    @cached_property
    def items(self) -> tuple[Item, ...]:
        """The test as a learner meets it: a graded question stands in place of its steps."""
        wholes = (self._graded_by_step.get(question.id, question) for question in self.questions)
        return tuple({item.id: item for item in wholes}.values())

    @cached_property
    def general_ability(self) -> Skill | None:
        """What makes skills go together: an auxiliary skill without links that only skills link to.

        An alternative of an "either of" does not count. Of several, it is the one that most skills link to.
        """
        candidates = (
            skill
            for skill in self.skills
            if skill.auxiliary
            and not skill.links
            and all(isinstance(one, Skill) and not is_junction(one) for one in self.children(skill.id))
        )
        return max(candidates, key=lambda skill: len(self.children(skill.id)), default=None)

    def skill(self, skill_id: str) -> Skill:
        return _look_up(self._skills, skill_id, "skill")

    def question(self, question_id: str) -> Question:
        return _look_up(self._questions, question_id, "question")

    def node(self, node_id: str) -> Node:
        return self._skills.get(node_id) or self.question(node_id)

    def item(self, item_id: str) -> Item:
        """A graded question, or an ordinary one, which may be a step."""
        return self._graded.get(item_id) or self.question(item_id)

    def entry(self, entry_id: str) -> Skill | Item:
        return self._skills.get(entry_id) or self.item(entry_id)

    def graded_with(self, step_id: str) -> Graded | None:
        """The graded question of which this question is a step."""
        return self._graded_by_step.get(step_id)

    def link(self, question_id: str, skill_id: str) -> Link:
        """The link from a skill to its child, which is a question or another skill."""
        child = self.node(question_id)
        for link in child.links:
            if link.skill == skill_id:
                return link
        raise ModelError(f"{type(child).__name__.lower()} {question_id} has no link to {skill_id!r}")

    def children(self, skill_id: str) -> list[Node]:
        """The skills, then the questions, that link to a skill."""
        return _look_up(self._children, skill_id, "skill")

    def parameters(self) -> Iterator[Parameter]:
        """Each skill's prior and λs, then each question's leak, floor and λs."""
        for node in self.nodes:
            yield from parameters_of(node)

    def settings(self) -> Iterator[tuple[Parameter, Setting]]:
        """Every parameter with its setting, in linear time."""
        for node in self.nodes:
            yield from settings_of(node)

    def setting(self, parameter: Parameter) -> Setting:
        """A parameter's value, range and note, and where it came from."""
        if isinstance(parameter, Lambda):
            return self.link(parameter.question, parameter.skill).setting(parameter.key)
        if isinstance(parameter, Prior):
            return self.skill(parameter.skill).setting(parameter.key)
        question = self.question(parameter.question)
        if isinstance(parameter, Floor) and question.floor is None:
            raise ModelError(f"question {question.id} has no floor; give it one first")
        return question.setting(parameter.key)

    @cached_property
    def _skills(self) -> dict[str, Skill]:
        return {skill.id: skill for skill in self.skills}

    @cached_property
    def _questions(self) -> dict[str, Question]:
        return {question.id: question for question in self.questions}

    @cached_property
    def _graded(self) -> dict[str, Graded]:
        return {question.id: question for question in self.graded}

    @cached_property
    def _graded_by_step(self) -> dict[str, Graded]:
        return {step: question for question in self.graded for step in question.steps}

    @cached_property
    def _children(self) -> dict[str, list[Node]]:
        children: dict[str, list[Node]] = {skill.id: [] for skill in self.skills}
        for node in self.nodes:
            for link in node.links:
                children[link.skill].append(node)
        return children


_LOOKUPS = {name for name, member in vars(Model).items() if isinstance(member, cached_property)}
# These say nothing, and older versions do not know them.
_UNWRITTEN: dict[type, dict[str, Any]] = {
    Model: {"graded": (), "classes": ()},
    Skill: {"gate": "and", "links": ()},
    Graded: {"order": "fixed"},
    Origin: {"voices": (), "tosses": 0, "heads": 0},
}


def parameters_of(node: Node) -> Iterator[Parameter]:
    yield Prior(node.id) if isinstance(node, Skill) else Leak(node.id)
    if isinstance(node, Question) and node.floor is not None:
        yield Floor(node.id)
    for link in node.links:
        yield Lambda(node.id, link.skill)


def settings_of(node: Node) -> Iterator[tuple[Parameter, Setting]]:
    links = iter(node.links)
    for each in parameters_of(node):
        yield each, (next(links) if isinstance(each, Lambda) else node).setting(each.key)


def details_of(node: Node, detail: Literal["range", "note"]) -> list[Any]:
    """Those that its numbers have. On a large model this is several times quicker than `settings_of`."""
    own = [
        getattr(node, f"{key}_{detail}")
        for key in (("prior",) if isinstance(node, Skill) else ("leak", "floor"))
    ]
    return [each for each in (*own, *map(attrgetter(f"lambda_{detail}"), node.links)) if each]


def _look_up(entries: Mapping[str, _T], name: str, kind: str) -> _T:
    if name not in entries:
        raise ModelError(f"there is no {kind} {name!r}{did_you_mean(str(name), [*entries])}")
    return entries[name]


def _check_heading(document: Any) -> None:
    """Refuse a foreign or newer file outright: its other keys would only give misleading problems."""
    if not isinstance(document, dict) or document.get("format") != "noisygate":
        raise ModelError('this is not a noisygate model: it must be an object with "format": "noisygate"')
    version = document.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float):
        raise ModelError(f"version is {shown(version)}, and must be a number from 1 to {VERSION}")
    if version > VERSION:
        raise ModelError(
            f"this file has format version {shown(version)}, and this noisygate reads versions up to "
            f"{VERSION}: upgrade to a newer noisygate to open it"
        )


def _listed(parent: Any, key: str) -> list[Any]:
    entries = parent.get(key) if isinstance(parent, dict) else None
    return list(entries) if isinstance(entries, list | tuple) else []


def _named(parent: Any, key: str, name: str) -> list[dict[str, Any]]:
    entries = _listed(parent, key)
    return [entry for entry in entries if isinstance(entry, dict) and isinstance(entry.get(name), str)]


def _raw_id_problems(document: dict[str, Any]) -> Iterator[str]:
    skills, questions = (
        [
            (node["id"], [link["skill"] for link in _named(node, "links", "skill")])
            for node in _named(document, key, "id")
        ]
        for key in ("skills", "questions")
    )
    graded = [
        (question["id"], [step for step in _listed(question, "steps") if isinstance(step, str)])
        for question in _named(document, "graded", "id")
    ]
    return id_problems(skills, questions, graded)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    if not isinstance(value, Entry):
        return value
    fields = value.as_written()
    if fields.get("label") == fields.get("id"):
        fields.pop("label", None)
    for key, usual in _UNWRITTEN.get(type(value), {}).items():
        if fields[key] == usual:
            del fields[key]
    return {
        key: _plain(field)
        for key, field in fields.items()
        if key == "name" or (field is not None and field is not False and field != "")
    }
