"""A sheet's ground: its map, its terrain and its addresses, or an OSRM server.

Private: the public names are those of ``windroute.__all__``.
"""
