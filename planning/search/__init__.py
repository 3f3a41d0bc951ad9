"""The search on all cores: its budget, its best plans and its jobs.

Private: the public names are those of ``windroute.__all__``.
"""
