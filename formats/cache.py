"""Keep what is slow to get between runs. A cache that is missing or damaged only costs time."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import platformdirs

from ..problem.errors import InputError
from .writing import write_file

_Value = TypeVar("_Value")


def cache_file(kind: str, key: str) -> Path:
    folder = os.environ.get("WINDROUTE_CACHE") or platformdirs.user_cache_path("windroute")
    return Path(folder, kind, hashlib.sha256(key.encode()).hexdigest())


def content_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def cached(file: Path, make: Callable[[], bytes], parse: Callable[[bytes], _Value]) -> _Value:
    with contextlib.suppress(Exception):  # a damaged file can make a parser raise almost anything
        return parse(file.read_bytes())
    data = make()
    with contextlib.suppress(InputError):
        write_file(file, data)
    return parse(data)
