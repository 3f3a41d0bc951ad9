"""Find the routes of least reduced cost, and bound those that are not found.

Private: the public names are those of ``windroute.__all__``.
"""
