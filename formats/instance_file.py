"""Tell the kinds of instance file apart, and read one."""

import os
from pathlib import Path

from ..problem.errors import InputError
from ..problem.instance import Instance
from .city import is_city, parse_city
from .solomon import is_solomon, parse_solomon
from .text import read_text


def read_instance(source: str | os.PathLike[str]) -> Instance:
    """Read a city file or a Solomon file."""
    path = Path(source)
    content = read_text(path)
    if is_solomon(content[:4000]):
        return parse_solomon(content, str(path), path.stem)
    if is_city(content[:4000]):
        return parse_city(content, str(path), path.stem)
    raise InputError(f"{path} is no city file")
