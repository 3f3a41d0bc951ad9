"""What the rest of the package knows of a web service. `formats/service.py` does the asking."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

from .errors import InputError

Parsed = TypeVar("Parsed")


class ServiceRefusal(InputError):
    """The service answered with an error, whose JSON is `reply`."""

    def __init__(self, message: str, reply: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.reply = reply or {}


class Server(Protocol):
    label: str

    def cached(
        self, path: str, query: Mapping[str, Any], parse: Callable[[Any], Parsed]
    ) -> Parsed: ...
