"""Sensitivity: what would these answers tell me, and which numbers decide that?"""
