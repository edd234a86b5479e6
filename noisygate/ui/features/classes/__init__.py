"""Classes: what do I teach next, and to whom?"""
