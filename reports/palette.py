"""Route colours that stay apart for colour-blind readers, after Okabe and Ito, and Paul Tol."""

_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#332288",
    "#56b4e9",
    "#882255",
    "#555555",
)
_LIGHT = ("#cc79a7", "#e69f00", "#56b4e9")
_DASHES: tuple[tuple[int, ...], ...] = ((), (7, 3), (2, 3))


def route_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def route_ink(index: int) -> str:
    """The colour of text on the route's colour."""
    return "#000000" if route_colour(index) in _LIGHT else "#ffffff"


def route_dashes(index: int) -> tuple[int, ...]:
    """Tells routes apart once the colours have run out."""
    return _DASHES[index // len(_COLOURS) % len(_DASHES)]
