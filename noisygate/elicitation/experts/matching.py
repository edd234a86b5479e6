"""Telling several experts apart, and finding the same skill or question in each one's model."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from noisygate import limits
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.sheet import by_id
from noisygate.elicitation.skill_correlation import strength
from noisygate.elicitation.working_out import revise
from noisygate.inference import shares
from noisygate.model import Graded, Model, Node, Skill, Together
from noisygate.model.edits import SetValue
from noisygate.model.entries import is_junction
from noisygate.model.words import quoted

_LONGEST = 40
_COLLEAGUE = re.compile(r"(?s).* \(([^()]+)\)")


def expert_names(titles: Sequence[str], fallbacks: Sequence[str]) -> list[str]:
    """From the models' names, or where those repeat from `fallbacks`, such as the names of their files.

    >>> expert_names(["Sums", "Sums (Ben)", "Sums", "Sums"], ["mine", "reply", "Cy", "Cy"])
    ['mine', 'Ben', 'Cy', 'Cy 2']
    >>> expert_names(["Sums (year 7)"] * 2 + ["Sums (year 7) (Ben)"] * 2, ["ann", "cy", "reply", "reply"])
    ['ann', 'cy', 'Ben', 'Ben 2']
    """
    uses, names = Counter(titles), list[str]()
    for title, fallback in zip(titles, fallbacks, strict=True):
        is_own, found = uses[title] == 1, _COLLEAGUE.fullmatch(title)
        # Brackets that the first model has too are part of the test's name.
        stated = found[1] if found and (is_own or title != titles[0]) else title if is_own else ""
        name = _plain(stated) or _plain(fallback) or "Expert"
        numbered = (name if number == 1 else f"{name} {number}" for number in count(1))
        names.append(next(each for each in numbered if each not in names))
    return names


def _plain(text: str) -> str:
    words = " ".join(re.sub("[()]", " ", text).split())
    return words if len(words) <= _LONGEST else f"{words[: _LONGEST - 1]}…"


Entry = Node | Graded


@dataclass(frozen=True, eq=False)
class Expert:
    name: str
    model: Model
    weight: float = 1.0
    is_earlier: bool = False
    """Whether it is the first expert's own model, at an earlier point of its history."""
    doubts: tuple[str, ...] = ()
    """Matches that someone should check, as sentences."""

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return {node.id: node for node in self.model.nodes}

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return {entry.id: entry for entry in _entries(self.model)}

    @cached_property
    def shares(self) -> dict[str, float]:
        """As the numbers imply them."""
        return by_id(self.model, shares(self.model))

    @cached_property
    def worked_out_ability(self) -> str | None:
        """The id of a general ability that only stands for the strength of going together."""
        ability = self.model.general_ability if self.model.together else None
        return ability.id if ability else None


def matched(experts: Sequence[Expert]) -> list[Expert]:
    """The experts, each with the ids of the first who has the same skill or question."""
    known: dict[str, Entry] = {}
    ability: str | None = None
    found = []
    for expert in _in_like_terms(experts):
        own_ability = expert.model.general_ability
        # A skill with the same id and label is the same, even if only one expert made it a junction.
        settled = {
            skill.id: skill.id
            for skill in expert.model.skills
            if isinstance(other := known.get(skill.id), Skill) and other.label == skill.label
        }
        if own_ability and ability and own_ability.id not in settled and ability not in settled:
            settled[own_ability.id] = ability
        ids, doubts = _matches(known, expert, settled)
        model = _with_ids(expert.model, ids | _free_ids(known, expert.model, ids))
        if ability is None and (new := model.general_ability):
            ability = new.id
        known |= {entry.id: entry for entry in _entries(model) if entry.id not in known}
        found.append(replace(expert, model=model, doubts=tuple(doubts)))
    return found


def _in_like_terms(experts: Sequence[Expert]) -> Iterator[Expert]:
    """Once anyone has said how strongly skills go together, an ability drawn by hand says that too."""
    models = [upgraded(expert.model) for expert in experts]
    is_said = any(model.together is not None for model in models)
    for expert, model in zip(experts, models, strict=True):
        if is_said and model.together is None and (drawn := strength(model)):
            model = revise(model, SetValue(parameter=Together(), value=drawn))
        yield replace(expert, model=model)


def _entries(model: Model) -> tuple[Entry, ...]:
    return (*model.nodes, *model.graded)


def _kind(entry: Entry) -> str:
    """A question matches one that is worth several marks, so that the difference comes to light."""
    return "question" if not isinstance(entry, Skill) else "junction" if is_junction(entry) else "skill"


def _wording(entry: Entry) -> tuple[str, str]:
    return _kind(entry), " ".join(unicodedata.normalize("NFC", entry.label).casefold().split())


def _by_wording(entries: Iterable[Entry]) -> dict[tuple[str, str], Entry]:
    """Only those whose label is theirs alone."""
    worded = [(_wording(entry), entry) for entry in entries]
    uses = Counter(wording for wording, _ in worded)
    return {wording: entry for wording, entry in worded if uses[wording] == 1}


def _matches(
    known: dict[str, Entry], expert: Expert, ids: dict[str, str]
) -> tuple[dict[str, str], list[str]]:
    """From the expert's ids to the known ones: by id, then by label, then by what an entry is made of."""
    own = _entries(expert.model)
    taken = set(ids.values())
    doubts = []
    known_wordings, own_wordings = _by_wording(known.values()), _by_wording(own)

    def match(pairs: Iterable[tuple[Entry, Entry | None]]) -> Iterator[tuple[Entry, Entry]]:
        for entry, other in pairs:
            if other and entry.id not in ids and other.id not in taken and _kind(entry) == _kind(other):
                ids[entry.id] = other.id
                taken.add(other.id)
                yield entry, other

    def is_contradicted(entry: Entry, other: Entry) -> bool:
        """Two people who number their own lists give the same id to different things."""
        is_elsewhere = _wording(entry) in known_wordings or _wording(other) in own_wordings
        return not expert.is_earlier and _wording(entry) != _wording(other) and is_elsewhere

    plain = [entry for entry in own if _kind(entry) != "junction"]
    same_id = [(entry, known[entry.id]) for entry in plain if entry.id in known]
    for entry, other in match(pair for pair in same_id if not is_contradicted(*pair)):
        if _wording(entry) != _wording(other) and entry.label != entry.id and other.label != other.id:
            doubts.append(
                f"{quoted(entry.label)} is taken to be {quoted(other.label)}, since they share an id"
            )
    for entry, other in match((one, known_wordings.get(wording)) for wording, one in own_wordings.items()):
        if entry.id != other.id and entry.id in known:
            doubts.append(f"{quoted(entry.label)} is matched by its name, since its id stands for another")
    list(match(_by_parts(known, expert, ids)))
    return ids, doubts


def _by_parts(
    known: dict[str, Entry], expert: Expert, ids: dict[str, str]
) -> Iterator[tuple[Entry, Entry | None]]:
    """Marks by their place in a question, and junctions by their alternatives or else their ids."""
    for question in expert.model.graded:
        if isinstance(other := known.get(ids.get(question.id, "")), Graded):
            steps = zip(question.steps, other.steps, strict=False)
            yield from ((expert.nodes[step], known.get(same)) for step, same in steps)
    alike = {
        frozenset(link.skill for link in entry.links): entry
        for entry in known.values()
        if isinstance(entry, Skill) and is_junction(entry)
    }
    junctions = [skill for skill in expert.model.skills_in_order if is_junction(skill)]
    yield from (
        (one, alike.get(frozenset(ids.get(link.skill, "") for link in one.links))) for one in junctions
    )
    yield from ((one, known.get(one.id)) for one in junctions)


def _free_ids(known: dict[str, Entry], model: Model, ids: dict[str, str]) -> dict[str, str]:
    """For the entries without a match, whose ids stand for something else."""
    used, free = {*known, *(entry.id for entry in _entries(model))}, {}
    for entry in _entries(model):
        if entry.id not in ids and entry.id in known:
            names = (f"{entry.id[: limits.ID_LENGTH - 10]}-{number}" for number in count(2))
            free[entry.id] = next(name for name in names if name not in used)
            used.add(free[entry.id])
    return free


def _with_ids(model: Model, ids: dict[str, str]) -> Model:
    if all(old == new for old, new in ids.items()):
        return model

    def renamed(entry: Entry) -> Entry:
        if isinstance(entry, Graded):
            steps = tuple(ids.get(step, step) for step in entry.steps)
            return entry.model_copy(update={"id": ids.get(entry.id, entry.id), "steps": steps})
        links = tuple(one.model_copy(update={"skill": ids.get(one.skill, one.skill)}) for one in entry.links)
        return entry.model_copy(update={"id": ids.get(entry.id, entry.id), "links": links})

    parts = {key: tuple(map(renamed, getattr(model, key))) for key in ("skills", "questions", "graded")}
    return model.model_copy(update=parts)
