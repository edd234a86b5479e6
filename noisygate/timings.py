"""How long work is expected to take, and how long it may, in seconds.

Methods are chosen by these estimates, never by a clock: a result must not depend on how busy the machine is.
"""

# What the parts of inference cost.
CALL = 2e-4
PLANNING_PER_NODE = 6e-6
FOLDING_PER_PARAMETER = 4e-8
ELIMINATION_PER_TABLE = 8e-6
ELIMINATION_PER_ENTRY = 6e-9
SWEEP_PER_LINK = 12e-6
SWEEP_PER_ENTRY = 2e-9
CONDITIONING_PER_TABLE = 2e-8
ENUMERATION_PER_PROFILE = 6e-9
ENUMERATION_PER_PRODUCT = 6e-11
TALLY_PER_PRODUCT = 4e-9
PREDICTION_PER_PROFILE = 5e-8
SAMPLING = 2.0
QUERIES_PER_SENSITIVITY = 4
EDITING_PER_NODE = 1.5e-4
"""What scoring a class costs for each node of a new model, however few the learners are."""

# What the search through ranges costs.
VISIT_PER_RANGE = 2e-5

# Budgets. What would take longer gets a rougher method, and its result says so.
EXACT_BUDGET = 4.0
"""For all the exact components of one query."""
PREDICTION_BUDGET = 1.0
PREDICTION_BUDGET_BESIDE_SAMPLING = 0.15
"""If not every question fits, the narrowest get this much, which leaves time to sample the rest."""
SHARES_BUDGET = 2.0
INFLUENCE_BUDGET = 1.0
BOUNDS_BUDGET = 4.0
ENOUGH_BUDGET = 4.0
SETTLING_BUDGET = 20.0
"""For all the skills of a class together, so that the workbook can afford what the page shows."""
REVIEW_BUDGET = 0.5
SIMULATION_BUDGET = 2.0
"""For the skills, and again for the questions."""
PATIENT_SIMULATION_BUDGET = 30.0
"""The same, where the caller asks for a number of learners, or even the fewest take longer."""
SUGGESTIONS_BUDGET = 10.0
"""For the refits of each check of the drawing."""
CALIBRATION_BUDGET = 2.0
"""For the last step of calibrating, and for every 30 learners."""
FIT_BUDGET = 900.0
"""A fit stops here, and is refused if not even a few rounds would fit."""

BETWEEN_REPORTS = 0.5
"""Of progress."""
