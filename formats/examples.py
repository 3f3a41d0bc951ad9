"""Find the bundled examples."""

from pathlib import Path

from .. import instances
from ..problem.errors import check_choice

EXAMPLES = {
    "toy-6": "toy_6.csv",
    "toy-12": "toy_12.csv",
    "flat-100": "flat_100.csv",
    "hilly-100": "hilly_100.csv",
    "sheet": "sheet.csv",
    "day": "day.csv",
    "day-riders": "day_riders.csv",
}


def example_path(name: str = "hilly-100") -> Path:
    """A bundled file: toy-6, toy-12, flat-100, hilly-100, sheet, day or day-riders."""
    check_choice("the example", name, EXAMPLES)
    return Path(instances.__file__).with_name(EXAMPLES[name])
