"""`windroute figures`."""

from pathlib import Path

from . import options as opt


def figures(out: opt.Out = Path("study")) -> None:
    """Draw the thesis's Figures 1, 2 and 4: wind, speed, kernels and travel times."""
    from ..formats.writing import write_files
    from ..reports.figures import model_figures
    from ..reports.terminal import print_written

    files = model_figures()
    write_files(out, files)
    print_written(list(files), out)
