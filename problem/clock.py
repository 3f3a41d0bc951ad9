"""Minutes as people read them."""

import math

DAY_MIN = 1440


def clock_time(minutes: float) -> str:
    """`08:05`, or `00:15 +1` on the next day. Rounds down: a rider is never sent off late."""
    day, rest = divmod(math.floor(minutes + 1e-6), DAY_MIN)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" +{day}" if day else "")


def show_time(minutes: float, kind: str) -> str:
    """A clock time for a sheet, and plain minutes for other kinds of instance."""
    return clock_time(minutes) if kind == "sheet" else f"{minutes:.1f}"


def show_window(opens_min: float, closes_min: float | None, kind: str) -> str:
    if closes_min is None:
        return f"from {show_time(opens_min, kind)}" if opens_min else "any time"
    return f"{show_time(opens_min, kind)}–{show_time(closes_min, kind)}"
