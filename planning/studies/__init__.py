"""Experiments: made-up cities, runs of many algorithms, and where they are done.

Private: the public names are those of ``windroute.__all__``.
"""
