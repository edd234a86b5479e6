"""Review: where is the model weak?"""
