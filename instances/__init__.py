"""Bundled examples, from `windroute generate`.

Private: the public names are those of ``windroute.__all__``.
"""
