"""What OpenStreetMap's tags mean for a cargo bike."""

import math
import re
from typing import NamedTuple, Protocol

from ..physics.profiles import PUSHED, ROUGH, SMOOTH

_MAJOR = {"trunk", "primary", "secondary", "tertiary"}
_RIDDEN = {*_MAJOR, "unclassified", "residential", "living_street", "service", "road", "cycleway"}
_RIDDEN |= {"track", "path"}
_WALKED = {"footway", "pedestrian", "bridleway"}
_WELCOME = {"yes", "designated", "permissive", "official", "destination", "delivery", "customers"}
_CLOSED = {"no", "private", "military", "agricultural", "forestry", "permit", "emergency"}
_ROUGH = {
    *("sett", "cobblestone", "unhewn_cobblestone", "pebblestone", "gravel", "fine_gravel"),
    *("compacted", "unpaved", "dirt", "earth", "ground", "grass_paver", "woodchips"),
}
_SOFT = {"sand", "mud", "grass", "rock"}
_CONTRAFLOW_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
# The gap that a barrier is taken to leave where the map gives none, in metres.
_GAPS_M = {"bollard": 1.4, "block": 1.2, "cycle_barrier": 0.7, "motorcycle_barrier": 0.6}
_GAPS_M |= dict.fromkeys(("stile", "kissing_gate", "turnstile", "full-height_turnstile"), 0.0)
_GAPS_M |= dict.fromkeys(("wall", "fence", "hedge", "retaining_wall", "ditch", "log"), 0.0)
_METRES_A_UNIT = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048, "'": 0.3048}


class Tags(Protocol):
    def get(self, key: str, default: str, /) -> str: ...


class WayTerms(NamedTuple):
    forward: bool
    backward: bool
    surface: int
    width_m: float
    is_off_ground: bool  # a bridge or a tunnel
    is_major: bool


def way_terms(tags: Tags) -> WayTerms | None:
    """None for a way that a cargo bike can be neither ridden nor pushed along."""
    highway, own = tags.get("highway", "").removesuffix("_link"), _for_bikes(tags)
    is_usable = (
        highway in _RIDDEN or highway in _WALKED or (highway == "busway" and own in _WELCOME)
    )
    if not is_usable or _is_closed(tags) or (tags.get("motorroad", "") == "yes" and not own):
        return None
    is_ridden = own in _WELCOME or (
        highway in _RIDDEN
        and own not in ("dismount", "use_sidepath")
        and _for_all(tags) not in _CLOSED
    )
    surface = _surface(tags, highway) if is_ridden else PUSHED
    forward, backward = _directions(tags)
    is_off_ground = tags.get("bridge", "no") != "no" or tags.get("tunnel", "no") in (
        "yes",
        "covered",
    )
    return WayTerms(forward, backward, surface, _width_m(tags), is_off_ground, highway in _MAJOR)


def _for_bikes(tags: Tags) -> str:
    return tags.get("cargo_bike", "") or tags.get("bicycle", "")


def _for_all(tags: Tags) -> str:
    return tags.get("vehicle", "") or tags.get("access", "")


def _is_closed(tags: Tags) -> bool:
    """The most specific tag decides. Where only vehicles are barred, a bike may be pushed."""
    if own := _for_bikes(tags):
        return own in _CLOSED
    return tags.get("access", "") in _CLOSED and tags.get("vehicle", "") not in _WELCOME


def _surface(tags: Tags, highway: str) -> int:
    surface = tags.get("surface", "")
    if surface in _SOFT or tags.get("smoothness", "") in (
        "horrible",
        "very_horrible",
        "impassable",
    ):
        return PUSHED
    is_unmade = (
        not surface and highway in ("track", "path") and tags.get("tracktype", "") != "grade1"
    )
    if is_unmade and _for_bikes(tags) != "designated":
        return ROUGH
    return (
        ROUGH if surface in _ROUGH or tags.get("smoothness", "") in ("bad", "very_bad") else SMOOTH
    )


def _directions(tags: Tags) -> tuple[bool, bool]:
    is_round = tags.get("junction", "") in ("roundabout", "circular")
    oneway = tags.get("oneway:bicycle", "") or tags.get("oneway", "yes" if is_round else "no")
    has_contraflow = not tags.get("oneway:bicycle", "") and any(
        tags.get(key, "").startswith("opposite") or tags.get(f"{key}:oneway", "") in ("no", "-1")
        for key in _CONTRAFLOW_KEYS
    )
    if has_contraflow:
        return True, True
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _width_m(tags: Tags, usual: float = math.inf) -> float:
    keys = ("maxwidth:physical", "maxwidth", "opening", "width", "est_width")
    widths = (_metres(tags.get(key, "")) for key in keys)
    return min((width for width in widths if width), default=usual)


def _metres(text: str) -> float | None:
    found = re.fullmatch(r"""(\d{1,4}(?:[.,]\d+)?) ?(m|cm|ft|'|)(?:(\d\d?)")?""", text.strip())
    if found is None:
        return None
    return float(found[1].replace(",", ".")) * _METRES_A_UNIT[found[2]] + 0.0254 * int(
        found[3] or 0
    )


def gap_m(tags: Tags) -> float:
    """The widest bike that gets past a node."""
    barrier = tags.get("barrier", "no")
    if barrier == "no":
        return math.inf
    if _is_closed(tags) or tags.get("locked", "") == "yes":
        return 0.0
    return _width_m(tags, _GAPS_M.get(barrier, math.inf))


def is_signal(tags: Tags) -> bool:
    has_lights = "traffic_signals" in (tags.get("highway", ""), tags.get("crossing", ""))
    return has_lights or tags.get("crossing:signals", "") == "yes"


def turn_rule(tags: Tags) -> str:
    """The word no or only, for a restriction that binds bicycles, and else nothing."""
    rule = tags.get("restriction:bicycle", "")
    if not rule and "bicycle" not in tags.get("except", ""):
        rule = tags.get("restriction", "")
    kind = rule.partition("_")[0]
    is_turn = tags.get("type", "").startswith("restriction") and not rule.endswith("_on_red")
    return kind if is_turn and kind in ("no", "only") else ""
