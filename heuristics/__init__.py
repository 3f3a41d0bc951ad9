"""Compiled search: annealing, its moves and the route pool.

Private: the public names are those of ``windroute.__all__``.
"""
