"""Compiled and exact: every route that could be in a better plan.

Private: the public names are those of ``windroute.__all__``.
"""
