"""Forces, speed, leg geometry and travel minutes.

Private: the public names are those of ``windroute.__all__``.
"""
