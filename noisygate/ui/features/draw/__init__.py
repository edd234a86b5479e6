"""Draw: which skills does each question need?"""
