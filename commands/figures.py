"""`windroute figures`."""

from pathlib import Path

from . import options as opt


def figures(out: opt.Out = Path("study")) -> None:
    """Draw the thesis's Figures 1, 2 and 4: wind, speed, kernels and travel times."""
    from ..formats.ownership import write_set
    from ..reports.figures import model_figures
    from ..reports.terminal import print_written

    print_written(write_set(out, "figures", model_figures()), out)
