"""The templates of every page that is made to be sent or printed. All text in them is escaped."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from noisygate.elicitation.meaning import out_of_100
from noisygate.model.words import amount, counted


def percent(chance: float) -> str:
    """A whole percentage, which is never 0% or 100% short of a certainty.

    >>> [percent(chance) for chance in (0.824, 0.001, 0.999, 1.0)]
    ['82%', 'under 1%', 'over 99%', '100%']
    """
    return "under 1%" if 0 < chance < 0.01 else "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


TEMPLATES = Environment(
    loader=PackageLoader("noisygate.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters.update(counted=counted, amount=amount, percent=percent, out_of_100=out_of_100)
