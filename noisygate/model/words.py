"""How parameters and edits are named for people. Labels pass through unescaped."""

from collections.abc import Sequence
from math import isclose

from noisygate.model import edits
from noisygate.model.entries import Gate, Graded, Item, Order, Setting, Skill, is_junction, steps_of
from noisygate.model.judgements import held
from noisygate.model.marks import of_first_mark
from noisygate.model.network import Model
from noisygate.model.parameters import Floor, Judged, Lambda, Leak, Prior, Share, Together
from noisygate.model.structure import prerequisites

GATE_MEANINGS: dict[Gate, str] = {"and": "every skill is needed", "or": "any one skill will do"}
LEAK_NAMES: dict[Gate, str] = {"and": "slip", "or": "guess"}
FLOOR_NAMES: dict[Gate, str] = {"and": "guess", "or": "slip"}
ORDER_NAMES: dict[Order, str] = {"any": "in any order", "fixed": "each builds on the one before"}

_PLACES = 13
"""Beyond these lie only the errors of arithmetic."""
_HISTORY_DIGITS = 6


def quoted(label: str) -> str:
    return f"“{label}”"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "skill"), counted(1200, "link")
    ('1 skill', '1,200 links')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(sentences: Sequence[str], most: int = 3) -> str:
    """
    >>> abridged(["One.", "Two."]), abridged(["One.", "Two.", "Three."], most=1)
    ('One. Two.', 'One. And 2 more.')
    """
    more = [f"And {len(sentences) - most:,} more."] if len(sentences) > most else []
    return " ".join([*sentences[:most], *more])


def amount(value: float, parameter: Judged, digits: int = 3) -> str:
    """A number in its unit: λ from 0 to 1, and any other as a percentage. It never rounds to a certainty.

    >>> [amount(value, Lambda("q", "s")) for value in (0.2, 1 / 3, 0.99996, 1.0)]
    ['0.2', '≈0.333', '0.99996', '1']
    >>> [amount(value, Prior("s")) for value in (0.07, 1 / 3, 0.99996, 1.0)]
    ['7%', '≈33.3%', '99.996%', '100%']
    """
    top, unit = (1, "") if isinstance(parameter, Lambda) else (100, "%")
    figure = top * round(value, _PLACES)
    shown = f"{figure:.{digits}g}"
    if float(shown) == top:
        shown = f"{figure:.{_PLACES}g}"
    return f"{'' if isclose(float(shown), figure) else '≈'}{shown}{unit}"


def full_label(model: Model, node: Skill | Item) -> str:
    """A mark's own wording may be no more than "Method", so it comes with its question's."""
    graded = model.graded_with(node.id)
    if graded is None or (graded.label in node.label and graded.label != node.label):
        return node.label
    mark = f"mark {graded.steps.index(node.id) + 1}"
    says_more = node.label.casefold() not in (mark, graded.label.casefold(), node.id.casefold())
    return f"{graded.label} ({mark}: {node.label})" if says_more else f"{graded.label} ({mark})"


def parameter_name(model: Model, parameter: Judged) -> str:
    """Such as: prior of “Long multiplication”. It starts in lower case, to sit inside a sentence."""
    match parameter:
        case Prior():
            return _prior_name(model, model.skill(parameter.skill))
        case Leak() | Floor():
            question = model.question(of_first_mark(model, parameter).question)
            names = LEAK_NAMES if isinstance(parameter, Leak) else FLOOR_NAMES
            return f"{names[question.gate]} on {_label(model, parameter.question)}"
        case Lambda():
            return f"λ of {_link_name(model, parameter.question, parameter.skill)}"
        case Share():
            entry, name = model.entry(parameter.node), _label(model, parameter.node)
            if isinstance(entry, Graded):
                return f"average mark on {name}"
            return f"share who have {name}" if isinstance(entry, Skill) else f"share who get {name} right"
        case Together():
            return "strength with which skills go together"


def share_in_words(model: Model, share: Share, figure: str) -> str:
    """Such as: 60% have “Carrying”."""
    entry, name = model.entry(share.node), _label(model, share.node)
    if isinstance(entry, Graded):
        return f"{figure} of the marks on {name} are earned"
    return f"{figure} have {name}" if isinstance(entry, Skill) else f"{figure} get {name} right"


def kind_of_question(options: int) -> str:
    return f"multiple choice with {options} options" if options else "an open question"


def origin_in_words(setting: Setting, parameter: Judged) -> str:
    """A sentence, or nothing for a default and for a number that was set by hand.

    >>> from noisygate.model.entries import Origin, Voice
    >>> voices = Voice(name="A", value=0.7, weight=2), Voice(name="B", value=0.4)
    >>> origin_in_words(Setting(0.6, origin=Origin(kind="pooled", voices=voices)), Prior("add"))
    'Pooled from 70% (A) × 2, 40% (B).'
    """
    if setting.is_default or (origin := setting.origin) is None:
        return ""
    if origin.kind == "pooled":
        terms = (
            f"{amount(one.value, parameter)} ({one.name})" + (f" × {one.weight:g}" if one.weight != 1 else "")
            for one in origin.voices
        )
        return f"Pooled from {', '.join(terms) or 'several experts'}."
    if origin.kind == "fitted":
        before = "" if origin.said is None else f" Before that it was {amount(origin.said, parameter)}."
        return f"Fitted to the answers of about {counted(round(origin.tosses), 'learner')}.{before}"
    return "Worked out from the shares, the options and how strongly skills go together."


def _prior_name(model: Model, skill: Skill) -> str:
    """A linked skill's prior holds only for some learners, and its name says for which."""
    name = quoted(skill.label)
    if is_junction(skill):
        return f"chance of meeting {name} with none of its skills"
    if skill.auxiliary and skill is model.general_ability:
        return "share of strong learners"
    if not skill.links:
        return f"prior of {name}"
    is_and, before = skill.gate == "and", prerequisites(model, skill)
    who = (
        "learners" if len(before) == len(skill.links) else "strong learners" if is_and else "weaker learners"
    )
    if len(before) == 1:
        who += f" {'with' if is_and else 'without'} {quoted(before[0].label)}"
    elif before:
        who += f" with {'all' if is_and else 'none'} of its prerequisites"
    return f"chance of {name} for {who}"


def describe(edit: edits.Edit, before: Model, after: Model) -> str:
    """What an edit did, for the history."""
    match edit:
        case edits.AddSkill():
            return f"Added the skill {_label(after, edit.id)}"
        case edits.AddQuestion():
            return f"Added the question {_label(after, edit.id)}"
        case edits.AddLink():
            return f"Linked {_link_name(after, edit.question, edit.skill)}"
        case edits.SetSteps() if edit.steps:
            return f"Made {_label(after, edit.id)} worth {counted(len(edit.steps), 'mark')}"
        case edits.SetSteps():
            return f"Split {_label(before, edit.id)} into separate questions"
        case edits.SetMarks():
            item = after.item(edit.question)
            order = f": {ORDER_NAMES[item.order]}" if edit.order and isinstance(item, Graded) else ""
            return f"Made {_label(after, item.id)} worth {counted(len(steps_of(item)), 'mark')}{order}"
        case edits.TellApart():
            name = _label(after, edit.question)
            return f"Told the marks of {name} apart" if edit.apart else f"Made the marks of {name} alike"
        case edits.AddEither():
            return f"Made {_label(after, edit.question)} need either {_label(after, edit.id)}"
        case edits.Dissolve():
            return f"Dissolved {_label(before, edit.id)} into its skills"
        case edits.Delete():
            return f"Deleted {_deleted(edit, before)}"
        case edits.Move():
            first, *others = edit.positions or [""]
            many = f"{len(edit.positions)} skills and questions"
            return f"Moved {many if others or not first else _label(after, first)}"
        case edits.Rename():
            return f"Renamed {_label(before, edit.id)} to {_label(after, edit.id)}"
        case edits.RenameModel():
            return f"Renamed the model to {quoted(after.name)}"
        case edits.SetGate():
            return f"Set {_label(after, edit.question)} to {edit.gate.upper()}: {GATE_MEANINGS[edit.gate]}"
        case edits.SetValue() | edits.SetNumber():
            return _value_change(edit.parameter, before, after)
        case edits.SetOptions():
            return f"Made {_label(after, edit.question)} {kind_of_question(edit.options)}"
        case edits.CountClass():
            return "Counted a class"
        case edits.Unset():
            verb = "Took back" if held(after, of_first_mark(after, edit.parameter)) else "Removed"
            return f"{verb} the {parameter_name(after, edit.parameter)}"
        case edits.SetRange():
            name = parameter_name(after, edit.parameter)
            if edit.range is None:
                return f"Removed the range from the {name}"
            low, high = (amount(end, edit.parameter, _HISTORY_DIGITS) for end in edit.range)
            return f"Gave the {name} the range {low} to {high}"
        case edits.SetNote():
            verb = "Wrote a note on" if edit.note else "Removed the note from"
            return f"{verb} the {parameter_name(after, edit.parameter)}"
        case edits.Batch():
            if len(edit.edits) == 1 and not edit.summary:
                return describe(edit.edits[0], before, after)
            return edit.summary or f"Made {counted(len(edit.edits), 'change')} at once"


def _label(model: Model, entry_id: str) -> str:
    return quoted(full_label(model, model.entry(entry_id)))


def _link_name(model: Model, child: str, skill: str) -> str:
    return f"{quoted(model.skill(skill).label)} → {_label(model, child)}"


def _deleted(edit: edits.Delete, before: Model) -> str:
    nodes, links = set(edit.nodes), set(edit.links)
    if len(nodes) + len(links) != 1:
        skills = len({skill.id for skill in before.skills} & nodes)
        counts = {"skill": skills, "question": len(nodes) - skills, "link": len(links)}
        return ", ".join(counted(count, noun) for noun, count in counts.items() if count) or "nothing"
    if edit.nodes:
        return _label(before, edit.nodes[0])
    return f"the link {_link_name(before, edit.links[0].question, edit.links[0].skill)}"


def _value_change(parameter: Judged, before: Model, after: Model) -> str:
    old, new = (held(model, of_first_mark(model, parameter)) for model in (before, after))
    name = parameter_name(after, parameter)
    if new is None:
        return f"Removed the {name}"
    now = amount(new.value, parameter, _HISTORY_DIGITS)
    if old is None:
        return f"Set the {name} to {now}"
    if old.value == new.value:
        return f"{'Kept' if new.is_default else 'Confirmed'} the {name} at {now}"
    was = amount(old.value, parameter, _HISTORY_DIGITS)
    if was.lstrip("≈") == now.lstrip("≈"):
        was, now = (amount(each.value, parameter, _PLACES) for each in (old, new))
    is_outside = old.range and new.range and not old.range[0] <= new.value <= old.range[1]
    return f"Changed the {name} from {was} to {now}{', and stretched its range to fit' if is_outside else ''}"
