"""The moves of annealing. Each edits a chain, and returns the change in its value.

Private: the public names are those of ``windroute.__all__``.
"""
