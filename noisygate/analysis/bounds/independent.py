"""Clusters of independent skills, in which many ranges push a known way. The short cuts need these."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from noisygate.analysis.bounds.clusters import Answer, Cluster, Switch, touches_certainty
from noisygate.inference import Floats, chance_fired
from noisygate.model import Lambda, Parameter, Prior


@dataclass(frozen=True, eq=False)
class IndependentCluster(Cluster):
    """No skill has links, and every answer is plain. `folded` holds the answers that only reweigh a prior."""

    folded: dict[str, list[Answer]]
    coupling: list[Answer]

    @cached_property
    def couplings_of(self) -> dict[str, list[Answer]]:
        answers: dict[str, list[Answer]] = {skill: [] for skill in self.folded}
        for answer in self.coupling:
            for skill in answer.skills:
                answers[skill].append(answer)
        return answers

    def raising(self, skill: str) -> Switch:
        return self.odds_switch(skill) | self.link_switch(skill)

    def odds_switch(self, skill: str, rising: bool = True) -> Switch:
        """All the ranges that act only through a skill's own odds, and so have one best setting."""
        switch = self.oriented(Prior(skill), rising)
        for answer in self.folded[skill]:
            # A higher λ or leak weakens what an answer says: a right one then raises the skill less.
            switch |= self.oriented(answer.link(skill), rising != answer.right)
            if not answer.distinguished:
                switch |= self.oriented(answer.leak, rising != answer.right)
        return switch

    def link_switch(self, skill: str, rising: bool = True) -> Switch:
        """The ranges on a skill's own links to the coupling answers."""
        switch: Switch = {}
        for answer in self.couplings_of[skill]:
            switch |= self.oriented(answer.link(skill), rising != answer.right)
        return switch

    def switches(self, skill: str) -> tuple[Switch, list[Switch]]:
        """The ranges whose direction is settled, with the lowering values first, and the open ones.

        Evidence for one skill of a coupling answer explains that answer away, and so lowers its other
        skills. This gives a direction wherever only one path leads back to `skill`.
        """
        settled: Switch = {}
        reached, frontier = {skill}, [(skill, True)]
        while frontier:
            near, rising = frontier.pop()
            for parameter, choice in (
                self.odds_switch(near, rising) | self.link_switch(near, rising)
            ).items():
                settled.setdefault(parameter, choice)  # The link that led here is settled already.
            for answer in self.couplings_of[near]:
                if answer.question.id in reached or answer.link(near) not in self._bridges:
                    continue
                reached.add(answer.question.id)
                settled |= self.oriented(answer.leak, rising != answer.right)
                for far in answer.skills:
                    if far != near:
                        settled |= self.oriented(answer.link(far), rising == answer.right)
                        if answer.link(far) in self._bridges:
                            reached.add(far)
                            frontier.append((far, not rising))
        return settled, self.open_switches(settled)

    def open_switches(self, settled: Switch) -> list[Switch]:
        """The other ranges. Those that act through one skill's odds make one switch."""
        # An end at 0 or 1 can make the answers impossible, so such a range moves on its own.
        groups = [
            {
                parameter: choice
                for parameter, choice in self.odds_switch(skill).items()
                if parameter not in settled and not touches_certainty(choice)
            }
            for skill in self.folded
        ]
        placed = settled | {parameter: choice for group in groups for parameter, choice in group.items()}
        return [*filter(None, groups), *super().open_switches(placed)]

    @cached_property
    def _bridges(self) -> set[Lambda]:
        """The links that lie on no loop."""
        import networkx as nx  # Here, so that importing noisygate stays quick.

        graph: nx.Graph[Any] = nx.Graph()
        graph.add_edges_from(
            (answer.question.id, skill) for answer in self.coupling for skill in answer.skills
        )
        return {
            Lambda(other, one) if one in self.folded else Lambda(one, other)
            for one, other in nx.bridges(graph)
        }

    def log_weights(self, skill: str, changes: Mapping[Parameter, ArrayLike]) -> Floats:
        """Log weights of (lacks, has) from the prior and the folded answers. Changes may be arrays."""

        def value(parameter: Parameter) -> Floats:
            return np.asarray(changes.get(parameter, self.values[parameter]), dtype=float)

        with np.errstate(divide="ignore"):
            prior = value(Prior(skill))
            lacks, has = np.log1p(-prior), np.log(prior)
            for answer in self.folded[skill]:
                applied, spared = np.log(value(answer.link(skill))), np.zeros(())
                if not answer.distinguished:
                    leak = value(answer.leak)
                    applied = np.log(chance_fired(np.log1p(-leak) + applied))
                    spared = np.log(leak)
                if answer.question.gate == "or":
                    lacks, has = lacks + spared, has + applied
                else:
                    lacks, has = lacks + applied, has + spared
        return np.stack(np.broadcast_arrays(lacks, has))
