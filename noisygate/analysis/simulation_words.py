"""A simulation's results in words, so that every place that shows them says the same."""

from noisygate.analysis.simulation import QuestionGain, Simulation, SkillAccuracy

SKILLS_TITLE = "How often each skill would be judged correctly, at best"


def skills_note(simulation: Simulation) -> str:
    short = " The model is too large to simulate more." if simulation.cut_short else ""
    sampled = "" if simulation.exact else " Each learner's skills were themselves estimated by sampling."
    return (
        f"Estimates from {simulation.learners:,} simulated learners who answer every question, with a 95% "
        f"margin of error.{short}{sampled} They hold if the model is right, and cannot show that it is. "
        "No model is quite right, so use them to compare skills and tests, and expect less of a real class."
    )


def questions_note(simulation: Simulation) -> str:
    if not simulation.questions:
        return "The model is too large to score again without each question."
    return (
        "How many more skills are judged correctly, in 100 learners, than if this one question were left "
        f"out. Estimates from {simulation.question_learners:,} simulated learners. Questions that cover for "
        "each other each add little, so drop one at a time and check again."
    )


def accuracy_text(skill: SkillAccuracy) -> str:
    """
    >>> accuracy_text(SkillAccuracy("long", accuracy=0.9126, margin=0.0001, baseline=0.6))
    '91.3% ± 0.1'
    """
    return f"{skill.accuracy:.1%} ± {_margin(skill.margin)}"


def baseline_text(skill: SkillAccuracy) -> str:
    return f"{skill.baseline:.1%}"


def gain_text(question: QuestionGain) -> str:
    return f"{100 * question.gain:.1f} ± {_margin(question.margin)}"


def _margin(margin: float) -> str:
    """Never 0.0, which would claim that the estimate is exact."""
    return f"{max(100 * margin, 0.1):.1f}"
