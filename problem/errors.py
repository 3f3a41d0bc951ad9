"""The errors that a user can cause, and the checks that raise them."""

import difflib
import math
from collections.abc import Collection, Sequence
from numbers import Integral, Real

_FAULTS_SHOWN = 20


class WindrouteError(Exception):
    """Base of every error that windroute raises on purpose."""


class InputError(WindrouteError, ValueError):
    """A file, an option or a service's reply is wrong. Exit status 2."""


class NoPlanError(WindrouteError):
    """No plan meets the hard limits. Exit status 3."""


def listing(faults: Sequence[str]) -> str:
    """One indented line a fault, cut off where nobody would read on."""
    lines = [f"  {fault}" for fault in faults[:_FAULTS_SHOWN]]
    if len(faults) > _FAULTS_SHOWN:
        lines.append(f"  and {len(faults) - _FAULTS_SHOWN} more")
    return "\n".join(lines)


def fault_report(source: str, faults: Sequence[str]) -> str:
    if len(faults) == 1:
        return f"{source}: {faults[0]}"
    return f"{source} has {len(faults)} faults:\n{listing(faults)}"


def raise_faults(source: str, faults: Sequence[str]) -> None:
    """Report all of a source's faults at once, so that one round of edits mends them."""
    if faults:
        raise InputError(fault_report(source, faults))


def suggestion(word: str, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(word, list(choices), n=1)
    return f" Did you mean '{close[0]}'?" if close else ""


def check_number(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    if not low <= value <= high:  # type: ignore[operator]
        shown = "NaN" if isinstance(value, float) and math.isnan(value) else value
        raise InputError(f"{name} must be from {low:.12g} to {high:.12g}, not {shown}")


def check_whole(name: str, value: object, low: int, high: int) -> None:
    if not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    check_number(name, value, low, high)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        hint = suggestion(str(value), choices)
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.{hint}")
