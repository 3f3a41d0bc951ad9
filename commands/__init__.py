"""The command line: one file for each subcommand, which parses, calls and prints.

Private: the public names are those of ``windroute.__all__``.
"""
