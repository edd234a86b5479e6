"""What follows from the scores of a class: verdicts, what to teach, and how far to trust them."""
