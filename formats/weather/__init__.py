"""Winds from forecasts, observations and files.

Private: the public names are those of ``windroute.__all__``.
"""
