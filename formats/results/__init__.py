"""What a run stores: the plan, its exports and a study's runs.

Private: the public names are those of ``windroute.__all__``.
"""
