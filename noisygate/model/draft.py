"""A model part-way through an edit. Each changed entry is validated at once, the whole at the end."""

from collections.abc import Set
from typing import Any, TypeVar

from pydantic import StrictFloat, ValidationError

from noisygate.errors import ModelError
from noisygate.model.entries import Entry, Graded, Link, Node, Numbered, Question, Setting, Skill
from noisygate.model.judgements import share_key
from noisygate.model.network import Model
from noisygate.model.parameters import Judged, Lambda, Parameter, Prior, Share, Together
from noisygate.model.validation import entry_name, explain

Pair = tuple[StrictFloat, StrictFloat]
_E = TypeVar("_E", bound=Entry)


def validated(kind: type[_E], fields: dict[str, Any], place: str = "") -> _E:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        raise ModelError(*explain(error, fields, kind, place)) from None


class Draft:
    def __init__(self, model: Model) -> None:
        self.heading = model.as_written()
        self.skills = {skill.id: skill for skill in model.skills}
        self.questions = {question.id: question for question in model.questions}
        self.graded = {question.id: question for question in model.graded}

    def finish(self) -> Model:
        kinds: dict[str, type[Node | Graded]] = {"skills": Skill, "questions": Question, "graded": Graded}
        parts = {key: tuple(self._entries(kind).values()) for key, kind in kinds.items()}
        return validated(Model, self.heading | parts)

    @property
    def nodes(self) -> list[Node]:
        return [*self.skills.values(), *self.questions.values()]

    def has(self, entry_id: str) -> bool:
        return any(entry_id in part for part in (self.skills, self.questions, self.graded))

    def entry(self, entry_id: str) -> Node | Graded:
        entry = self.skills.get(entry_id) or self.questions.get(entry_id) or self.graded.get(entry_id)
        if entry is None:
            raise ModelError(f"there is no skill or question {entry_id[:60]!r}; it may have been deleted")
        return entry

    def node(self, node_id: str) -> Node:
        node = self.entry(node_id)
        if isinstance(node, Graded):
            raise ModelError(f"“{node.label}” is worth several marks; choose one of them")
        return node

    def question(self, question_id: str) -> Question:
        node = self.node(question_id)
        if isinstance(node, Skill):
            raise ModelError(f"“{node.label}” is a skill, not a question")
        return node

    def skill(self, skill_id: str) -> Skill:
        node = self.node(skill_id)
        if isinstance(node, Question):
            raise ModelError(f"“{node.label}” is a question, not a skill")
        return node

    def link(self, child_id: str, skill_id: str) -> Link:
        child = self.node(child_id)
        for link in child.links:
            if link.skill == skill_id:
                return link
        raise ModelError(f"“{child.label}” has no link to “{self.node(skill_id).label}”")

    def add(self, kind: type[Node | Graded], fields: dict[str, Any], after: str | None = None) -> None:
        if self.has(fields["id"]):
            raise ModelError(f"the id {fields['id']!r} is already taken; add it again to get a free one")
        entries = self._entries(kind)
        later = [*entries][[*entries].index(after) + 1 :] if after in entries else []
        self._put(kind, fields)
        for entry_id in later:
            entries[entry_id] = entries.pop(entry_id)

    def change(self, entry_id: str, **changes: Any) -> None:
        entry = self.entry(entry_id)
        self._put(type(entry), entry.as_written() | changes)

    def remove(self, entry_id: str) -> None:
        del self._entries(type(self.entry(entry_id)))[entry_id]

    def delete(self, entry_ids: Set[str], links: Set[Lambda] = frozenset()) -> None:
        """Remove entries with every link from them, and other links besides."""
        for entry_id in entry_ids:
            self.remove(entry_id)
        for node in self.nodes:
            kept = [
                link
                for link in node.links
                if link.skill not in entry_ids and Lambda(node.id, link.skill) not in links
            ]
            if len(kept) < len(node.links):
                self.change(node.id, links=kept)

    def setting(self, place: Parameter | Share) -> Setting | None:
        """None for a floor or a share that is not there."""
        holder, key = self._holder(place)
        return None if key != Lambda.key and getattr(holder, key) is None else holder.setting(key)

    def put(self, place: Judged, setting: Setting | None) -> None:
        if isinstance(place, Together):
            self.heading |= {
                "together": setting and setting.value,
                "together_origin": setting and setting.origin,
            }
            return
        holder, key = self._holder(place)
        fields = holder.fields_for(key, setting)
        if isinstance(place, Lambda):
            child = self.node(place.node)
            name = f"{type(child).__name__.lower()} {child.id}, link to {place.skill!r}"
            changed = validated(Link, holder.as_written() | fields, name)
            fields = {"links": [changed if link is holder else link for link in child.links]}
        self.change(place.node, **fields)

    def _holder(self, place: Parameter | Share) -> tuple[Numbered, str]:
        if isinstance(place, Lambda):
            return self.link(place.node, place.skill), place.key
        if isinstance(place, Share):
            return self.entry(place.node), share_key(self.entry(place.node))
        return (self.skill if isinstance(place, Prior) else self.question)(place.node), place.key

    def _entries(self, kind: type[Node | Graded]) -> dict[str, Any]:
        return self.skills if kind is Skill else self.questions if kind is Question else self.graded

    def _put(self, kind: type[Node | Graded], fields: dict[str, Any]) -> None:
        entries = self._entries(kind)
        entries[fields["id"]] = validated(kind, fields, entry_name(kind, fields, len(entries)))
