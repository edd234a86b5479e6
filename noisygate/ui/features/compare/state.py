"""What a tab remembers while it weighs a model against other experts. None is stored."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from noisygate.analysis.change_effects import ChangeEffect
from noisygate.elicitation.experts.matching import Expert, expert_names
from noisygate.elicitation.experts.settling import Comparison, Difference, NumberDifference
from noisygate.elicitation.experts.shapes import shape_of
from noisygate.model import Judged, Model, Setting
from noisygate.store import OpenModel
from noisygate.ui.core.opinions import key_of
from noisygate.ui.core.workspace import FeatureState, Loss

OWN_NAME = "this model"
"""How a pooled number names the user, since others may read it."""


def key_of_difference(difference: Difference) -> str:
    return key_of(difference.parameter if isinstance(difference, NumberDifference) else difference.node)


@dataclass
class Ranking:
    """The effect of each difference. It stays as it is while the user settles rows, so that they stay put."""

    effects: dict[str, ChangeEffect]
    others: object
    """Which models the user's was compared with."""
    models: list[Model]
    """The one that it was made for, and those that settling its rows has led to."""

    def holds_for(self, model: Model) -> bool:
        return any(model is known for known in self.models)


@dataclass
class Source:
    """A model to compare with."""

    key: str
    fallback_name: str
    model: Model
    saved: OpenModel | None = None
    """If it is stored, and so can change."""
    is_earlier: bool = False
    notes: tuple[str, ...] = ()


@dataclass
class Comparing(FeatureState):
    ticked: set[str] = field(default_factory=set)
    shown: str = ""
    """The row whose curve is drawn."""
    ranking: Ranking | None = None
    sources: list[Source] = field(default_factory=list)
    is_adding: bool = False
    problem: str = ""
    """With the last file."""
    colleague: str = ""
    with_links: bool = True
    invitations: dict[str, str] = field(default_factory=dict)
    """The ids of the copies that were made for colleagues, with their names."""
    settled: dict[str, Hashable] = field(default_factory=dict)
    """What everybody said of each difference once it was settled. It opens again when that changes."""
    borrowed: dict[Judged, Setting] = field(default_factory=dict)
    _compared: list[Model] = field(default_factory=list)
    _comparison: Comparison | None = None
    _differences: dict[str, Difference] | None = None

    @property
    def at_risk(self) -> Loss | None:
        return "comparison" if self.sources else None

    def add(self, source: Source) -> None:
        self.sources = [*(other for other in self.sources if other.key != source.key), source]
        self.is_adding, self.problem, self._comparison = False, "", None

    def comparison(self, model: Model) -> Comparison:
        """Kept while the models are the same, since each command and each run needs it."""
        models = [model, *(source.model for source in self.sources)]
        if self._comparison is None or list(map(id, models)) != list(map(id, self._compared)):
            self._comparison, self._compared, self._differences = self._compare(model), models, None
        return self._comparison

    def differences(self, model: Model) -> dict[str, Difference]:
        """By the keys of their rows, settled or not."""
        comparison = self.comparison(model)
        if self._differences is None:
            self._differences = {key_of_difference(one): one for one in comparison.differences(self.borrowed)}
        return self._differences

    def still_open(self, model: Model) -> dict[str, Difference]:
        return {key: one for key, one in self.differences(model).items() if not self.is_settled(one)}

    def borrow(self, settings: dict[Judged, Setting]) -> None:
        self.borrowed, self._differences = self.borrowed | settings, None

    def _compare(self, model: Model) -> Comparison:
        # A model that is called like the user's says nothing of whose it is.
        titles = [
            "" if one.is_earlier or one.model.name == model.name else one.model.name for one in self.sources
        ]
        names = expert_names(["", *titles], [OWN_NAME, *(one.fallback_name for one in self.sources)])
        others = zip(names[1:], self.sources, strict=True)
        experts = [Expert(name, source.model, is_earlier=source.is_earlier) for name, source in others]
        return Comparison.of([Expert(OWN_NAME, model), *experts])

    def is_settled(self, difference: Difference) -> bool:
        return self.settled.get(key_of_difference(difference)) == _said(difference) or is_pooled(difference)

    def note_as_settled(self, difference: Difference) -> None:
        self.settled[key_of_difference(difference)] = _said(difference)


def is_pooled(difference: Difference) -> bool:
    """The model itself shows that, so it outlasts the tab. Beside an earlier point it is still a change."""
    if not isinstance(difference, NumberDifference):
        return False
    return difference.is_pooled and not any(one.expert.is_earlier for one in difference.opinions)


def _said(difference: Difference) -> Hashable:
    if isinstance(difference, NumberDifference):
        return tuple((one.expert.name, one.is_silent or one.setting) for one in difference.opinions)
    return tuple((expert.name, shape_of(expert, difference.node)) for expert in difference.experts)
