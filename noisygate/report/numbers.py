"""Each number of a model as a row of the report."""

from dataclasses import dataclass

from noisygate.elicitation.meaning import meaning, out_of_100, sentence
from noisygate.model import Model, Node, Parameter, Prior, Setting
from noisygate.model.network import parameters_of


@dataclass(frozen=True, slots=True)
class NumberRow:
    parameter: Parameter
    symbol: str
    sentence: str
    range_sentence: str
    """Empty where there is no range."""
    setting: Setting


def rows(model: Model, node: Node) -> list[NumberRow]:
    return [_row(model, parameter) for parameter in parameters_of(node)]


def symbol(model: Model, parameter: Parameter) -> str:
    """A linked skill's prior holds only for some learners, so it does not go by that name."""
    is_conditional = isinstance(parameter, Prior) and model.skill(parameter.skill).links
    return "chance" if is_conditional else meaning(model, parameter).symbol


def percent(chance: float) -> str:
    """A whole percentage, which is never 0% or 100% short of a certainty.

    >>> [percent(chance) for chance in (0.824, 0.001, 0.999, 1.0)]
    ['82%', 'under 1%', 'over 99%', '100%']
    """
    return "under 1%" if 0 < chance < 0.01 else "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def _row(model: Model, parameter: Parameter) -> NumberRow:
    means = meaning(model, parameter)
    setting = model.setting(parameter)
    range_sentence = ""
    if setting.range:
        fewest, most = map(out_of_100, sorted(map(means.share, setting.range)))
        range_sentence = f"It could be anywhere from {fewest} to {most}." if fewest != most else ""
    return NumberRow(parameter, symbol(model, parameter), sentence(model, parameter), range_sentence, setting)
