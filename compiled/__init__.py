"""What all compiled code shares: Numba's decorators, their cache, and vector lanes.

Private: the public names are those of ``windroute.__all__``.
"""
