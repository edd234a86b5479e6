"""Numbers: what do I expect of my learners?"""
