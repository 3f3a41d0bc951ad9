"""Compiled search: annealing, its moves, the route pool and route enumeration.

Private: the public names are those of ``windroute.__all__``.
"""
