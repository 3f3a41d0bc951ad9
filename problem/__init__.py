"""Plain frozen data that validates itself: stops, bike, wind, costs and plan.

Private: the public names are those of ``windroute.__all__``.
"""
