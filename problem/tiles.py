"""Where a report may load map tiles from."""

import re

from .errors import InputError

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def tile_origin(url: object) -> str:
    """The scheme and the host of a URL for tiles, which the page then allows, and no other."""
    found = re.fullmatch(r"(https?://[A-Za-z0-9.-]+(?::\d{1,5})?)/\S*", str(url))
    if not found or not all(part in str(url) for part in ("{z}", "{x}", "{y}")):
        raise InputError(
            f"--tiles needs a URL with {{z}}, {{x}} and {{y}}, such as {OPENSTREETMAP}"
        )
    return found[1]
