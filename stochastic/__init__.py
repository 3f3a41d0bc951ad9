"""Winds and delays, kernels, route scoring and the simulator.

Private: the public names are those of ``windroute.__all__``.
"""
