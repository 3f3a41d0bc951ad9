"""Pyomo: the arc model, the set-partitioning master and the solver back ends.

Private: the public names are those of ``windroute.__all__``.
"""
