"""Researchers' instances: the thesis's cities, Solomon and VRPLIB.

Private: the public names are those of ``windroute.__all__``.
"""
