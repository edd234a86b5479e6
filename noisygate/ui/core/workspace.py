"""One model as one tab has it open."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, Self, TypeVar, TypeVarTuple, cast

from noisygate.inference import Shares, shares
from noisygate.model import Model, Parameter, Share, Skill
from noisygate.model.judgements import Completion, completion
from noisygate.model.network import details_of
from noisygate.store import OpenModel
from noisygate.store.sittings import Sittings
from noisygate.ui.core.jobs import Jobs
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.versions import Versions
from noisygate.ui.core.view import View

Loss = Literal["class", "comparison"]

_Result = TypeVar("_Result")
_Inputs = TypeVarTuple("_Inputs")


@dataclass
class Workspace:
    saved: OpenModel
    sittings: Sittings | None = None
    """None on a server that keeps no classes."""
    view: View = field(default_factory=View)
    upload: Upload[Any] | None = None
    """The file that was brought to this model."""
    objections: dict[Parameter | Share, str] = field(default_factory=dict)
    """Why the interview did not take the last count."""
    jobs: Jobs = field(default_factory=Jobs)
    downloads: list[str] = field(default_factory=list)
    """Those that are being made."""
    switched: tuple[str, Model] | None = None
    """The question whose gate the last edit switched, and the model before that."""
    _results: dict[str, tuple[Model, object, Any]] = field(default_factory=dict)
    losses: set[Loss] = field(default_factory=set)
    """What a reload or a long break has ended, until the user brings it again."""
    features: dict[type, "FeatureState"] = field(default_factory=dict)
    _versions: Versions | None = None

    @property
    def versions(self) -> Versions:
        if self._versions is None or self._versions.stored is not self.saved.model:
            self._versions = Versions.of(self.saved.model, self._versions)
        return self._versions

    @property
    def model(self) -> Model:
        return self.versions.model

    @property
    def completion(self) -> Completion:
        return self.cached("completion", lambda: completion(self.model))

    @property
    def skill(self) -> Skill:
        """The chosen one, on pages that need a model with skills."""
        return self.model.skill(self.view.skill or self.model.skills[0].id)

    @property
    def has_ranges(self) -> bool:
        return self.cached("has_ranges", lambda: any(details_of(node, "range") for node in self.model.nodes))

    def look(self, /, **changes: Any) -> None:
        self.view = self.view.changed(changes).fitted_to(self.model)

    def cached(self, name: str, compute: Callable[[], _Result], *inputs: object) -> _Result:
        """For quick work: the last result of this name, if the model and the inputs are still the same."""
        model, last_inputs, _ = self._results.get(name, (None, None, None))
        if model is not self.model or last_inputs != inputs:
            self._results[name] = (self.model, inputs, compute())
        result: _Result = self._results[name][2]
        return result

    def job(self, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs) -> _Result:
        """For work that can be long: `compute(model, *inputs)`, or UnfinishedError. See `Jobs.result`."""
        return self.job_on(self.versions.worded, name, compute, *inputs)

    def calculation(
        self, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs
    ) -> _Result:
        """A job whose result holds no names, and so outlasts a renaming."""
        return self.job_on(self.versions.numbers, name, compute, *inputs)

    def job_on(
        self, model: Model, name: str, compute: Callable[[Model, *_Inputs], _Result], *inputs: *_Inputs
    ) -> _Result:
        """The same on a model that was derived from the open one."""
        return self.jobs.result(
            name, partial(compute, model, *inputs), self.versions.numbers, (model, *inputs)
        )

    def shares(self) -> Shares:
        return self.calculation("Working out the overall shares", shares)

    def forget_results(self) -> None:
        self._results.clear()
        self.jobs.clear()


@dataclass
class FeatureState:
    """What one feature remembers about an open model. It goes when the workspace does."""

    workspace: Workspace

    @classmethod
    def of(cls, workspace: Workspace) -> Self:
        if cls not in workspace.features:
            workspace.features[cls] = cls(workspace)
        return cast(Self, workspace.features[cls])

    @property
    def at_risk(self) -> Loss | None:
        """What it holds that a reload would end."""
        return None
