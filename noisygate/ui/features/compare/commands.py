"""Commands of the Compare page: whom to compare with, asking a colleague, and settling differences."""

from typing import Literal
from urllib.parse import parse_qs

from pydantic import Field

from noisygate import limits
from noisygate.elicitation.changes import Changes
from noisygate.elicitation.experts import settling
from noisygate.elicitation.experts.blind import blind_copy
from noisygate.elicitation.experts.matching import Expert
from noisygate.elicitation.experts.settling import (
    Comparison,
    Difference,
    NumberDifference,
    ShapeDifference,
)
from noisygate.errors import NoisyGateError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.files import safe_file_name
from noisygate.formats.imported import name_from_file
from noisygate.formats.imports import read_model
from noisygate.formats.model_file import dumps
from noisygate.model import Judged, Model, Setting, Together
from noisygate.model.edits import SetValue
from noisygate.model.words import counted, parameter_name, quoted
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.opinions import key_of
from noisygate.ui.core.rendering import sentence
from noisygate.ui.core.visit import Destination, File
from noisygate.ui.features.compare.state import Comparing, Source, key_of_difference

_MOVED_ON = "That has changed since the page was drawn, so nothing was done. Look at it again."


def _state(request: Request) -> Comparing:
    return Comparing.of(request.workspace)


def add_file(state: Comparing, name: str, data: bytes) -> None:
    try:
        model, notes = read_model(data, name)
    except ChoiceNeededError as question:
        state.problem = f"{name}: {question} Open it on Start to answer that, and then choose it here."
    except NoisyGateError as error:
        state.problem = f"{name} cannot be read as a model.\n{sentence(str(error))}"
    else:
        # Colleagues' replies often have one file name, so only the content tells a second copy of a file.
        state.add(Source(key_of(dumps(model)), name_from_file(name), model, notes=notes))


class CompareWithModel(Command):
    """`link` is a stored model's id, or its address. Knowing either is what grants access."""

    do: Literal["compare_with_model"]
    link: str = Field(max_length=limits.NOTE_LENGTH)

    def run(self, request: Request) -> None:
        if not (text := self.link.strip()):
            return
        model_id = parse_qs(text.partition("?")[2].partition("#")[0]).get("model", [text])[0]
        if model_id == request.model_id:
            raise NoisyGateError("That is the model that you have open. Give the link of another.")
        if (saved := request.visit.store.open(model_id)) is None:
            raise NoisyGateError("No model here has that link. Check that it is whole, or ask for the file.")
        _state(request).add(Source(saved.id, "Other model", saved.model, saved))


class CompareWithStep(Command):
    do: Literal["compare_with_step"]
    step: int

    def run(self, request: Request) -> None:
        name, model = f"Step {self.step}", request.workspace.saved.model_at(self.step)
        _state(request).add(Source(name, name, model, is_earlier=True))
        request.visit.destination = Destination("compare", request.model_id)


class StopComparing(Command):
    do: Literal["stop_comparing"]
    source: str

    def run(self, request: Request) -> None:
        state = _state(request)
        state.sources = [source for source in state.sources if source.key != self.source]


class Prepare(Command):
    """Fill in the forms of the page."""

    do: Literal["prepare_comparison"]
    is_adding: bool | None = None
    colleague: str | None = Field(default=None, max_length=limits.ID_LENGTH)
    with_links: bool | None = None

    def run(self, request: Request) -> None:
        for name, value in self.model_dump(exclude={"do"}, exclude_none=True).items():
            setattr(_state(request), name, value)


class AskColleague(Command):
    do: Literal["ask_colleague"]
    by: Literal["file", "link"]

    def run(self, request: Request) -> None:
        state, visit = _state(request), request.visit
        if not state.colleague.strip():
            raise NoisyGateError(
                "Type your colleague's name first. It tells their numbers from other people's."
            )
        model = request.workspace.model
        copy = blind_copy(model, state.colleague, with_links=state.with_links)
        if self.by == "file":
            file = File(safe_file_name(copy.name, ".json"), "application/json", dumps(copy).encode())
            visit.reply(file=file)
        else:
            # New work with an id and a history of its own: nothing in it leads back to the original.
            state.invitations[visit.create(copy, "Started from a colleague's drawing")] = copy.name


class Settle(Command):
    """`row` is one difference. Without it, the command is for those that are ticked, or else for all."""

    do: Literal["settle"]
    how: Literal["keep", "take", "pool"]
    expert: str = ""
    row: str | None = None

    def run(self, request: Request) -> None:
        state, model = _state(request), request.workspace.model
        comparison = state.comparison(model)
        still_open = state.still_open(model)
        wanted = {self.row} if self.row else state.ticked & still_open.keys() or still_open.keys()
        chosen = [one for key, one in still_open.items() if key in wanted]
        me = comparison.experts[0]
        if self.how == "take":
            expert = _expert(comparison, self.expert)
            chosen = [one for one in chosen if settling.can_take(one, expert)]
            summary = f"Took {_named(me, chosen)} from {expert.name}"
            _borrow(request, state, settling.taking(me, expert, chosen), summary)
        elif self.how == "pool":
            numbers = [one for one in chosen if isinstance(one, NumberDifference) and one.can_pool]
            names = ", ".join(one.name for one in comparison.experts[1:] if not one.is_earlier)
            _make(request, state, settling.pooling(me, numbers), f"Pooled {_named(me, numbers)} with {names}")
            chosen = [*numbers]
        if not chosen:
            raise NoisyGateError(_MOVED_ON)
        done = {key_of_difference(one) for one in chosen}
        state.ticked -= done
        for key, one in state.differences(request.workspace.model).items():
            if key in done:
                state.note_as_settled(one)


class Adopt(Command):
    """Add a skill or a question that only another expert has."""

    do: Literal["adopt"]
    expert: str
    id: str

    def run(self, request: Request) -> None:
        state = _state(request)
        comparison = state.comparison(request.workspace.model)
        me, expert = comparison.experts[0], _expert(comparison, self.expert)
        entry = next((one for one in comparison.only_in(expert, me) if one.id == self.id), None)
        if entry is None:
            raise NoisyGateError(_MOVED_ON)
        summary = f"Added {quoted(entry.label)} from {expert.name}"
        _borrow(request, state, settling.adopting(me, expert, entry.id), summary)


class Reopen(Command):
    do: Literal["reopen_differences"]

    def run(self, request: Request) -> None:
        _state(request).settled.clear()


def _expert(comparison: Comparison, name: str) -> Expert:
    for expert in comparison.experts[1:]:
        if expert.name == name:
            return expert
    raise NoisyGateError(_MOVED_ON)


def _named(me: Expert, differences: list[Difference] | list[NumberDifference]) -> str:
    if len(differences) != 1:
        is_mixed = any(isinstance(one, ShapeDifference) for one in differences)
        return counted(len(differences), "change" if is_mixed else "number")
    (one,) = differences
    if isinstance(one, ShapeDifference):
        return f"what {quoted(me.model.node(one.node).label)} needs"
    return f"the {parameter_name(me.model, one.parameter)}"


def _make(request: Request, state: Comparing, changes: Changes, summary: str) -> None:
    before, edit = request.workspace.model, changes.as_edit(summary)
    if before.together is None and (strength := changes.before.together) is not None:
        # The comparison read the user's general ability as a strength, and so must the model now.
        edit = edit.model_copy(
            update={"edits": (SetValue(parameter=Together(), value=strength), *edit.edits)}
        )
    request.state(edit)
    if state.ranking and state.ranking.holds_for(before):
        state.ranking.models.append(request.workspace.model)


def _borrow(request: Request, state: Comparing, changes: Changes, summary: str) -> None:
    """What is taken from an expert must not count as a second opinion in a later pool."""

    def own(model: Model) -> set[tuple[Judged, Setting, str]]:
        found = state.comparison(model).differences(among=changed)
        numbers = (one for one in found if isinstance(one, NumberDifference))
        gates = {node.id: node.gate for node in model.nodes}
        return {(one.parameter, one.opinions[0].setting, gates.get(one.node, "")) for one in numbers}

    entries = {one.id: one for one in (*changes.before.nodes, *changes.before.graded)}
    changed = {
        one.id for one in (*changes.model.nodes, *changes.model.graded) if one is not entries.get(one.id)
    }
    before = own(request.workspace.model)
    _make(request, state, changes, summary)
    state.borrow({parameter: setting for parameter, setting, _ in own(request.workspace.model) - before})


class PickDifference(Command):
    """Tick or untick a row, or show its curve."""

    do: Literal["tick_difference", "show_difference"]
    row: str = Field(max_length=limits.ID_LENGTH)

    def run(self, request: Request) -> None:
        if self.do == "show_difference":
            _state(request).shown = self.row
        else:
            _state(request).ticked ^= {self.row}


ComparingCommand = (
    PickDifference
    | CompareWithModel
    | CompareWithStep
    | StopComparing
    | Prepare
    | AskColleague
    | Settle
    | Adopt
    | Reopen
)
