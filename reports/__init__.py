"""What people read: terminal tables, the HTML report and figures.

Private: the public names are those of ``windroute.__all__``.
"""
