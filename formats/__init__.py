"""Files and services, in and out.

Private: the public names are those of ``windroute.__all__``.
"""
