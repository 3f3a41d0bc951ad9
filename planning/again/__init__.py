"""Plan again from an earlier plan, at any time of the day.

Private: the public names are those of ``windroute.__all__``.
"""
