"""The pipelines: solve, exact, simulate, the thesis's algorithms and studies.

Private: the public names are those of ``windroute.__all__``.
"""
