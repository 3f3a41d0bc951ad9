"""From a map to legs.

Private: the public names are those of ``windroute.__all__``.
"""
