"""The methods of `exact`, each from a first plan to a bound.

Private: the public names are those of ``windroute.__all__``.
"""
