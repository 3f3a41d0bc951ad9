"""Write results whole or not at all."""

import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..problem.errors import InputError


@contextlib.contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stage = folder / f".windroute-{uuid.uuid4().hex}"
        stage.mkdir()  # on Windows, files made in a `mkdtemp` would stay their owner's alone
        try:
            yield stage
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {folder}: {cause}. Nothing was changed.") from error


def check_writable(folder: Path) -> None:
    """Fail now, and not after the search. A folder that did not exist is not left behind."""
    missing = [path for path in (folder, *folder.parents) if not os.path.exists(path)]
    try:
        with _staging(folder) as stage:
            _write(stage / "probe", b"probe")
    finally:
        for path in missing:
            with contextlib.suppress(OSError):
                path.rmdir()


def write_files(folder: Path, files: Mapping[str, str | bytes], stale: Iterable[Path] = ()) -> None:
    """Write all files beside the folder's old ones, then swap them in and remove the `stale`."""
    with _staging(folder) as stage:
        for name, content in files.items():
            if (folder / name).is_dir():
                raise IsADirectoryError(0, f"{name} is a folder")
            _write(stage / name, content.encode() if isinstance(content, str) else content)
        _swap(stage, folder, list(files))
        for path in stale:
            if path.name not in files:
                path.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    write_files(path.parent, {path.name: content})


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _swap(stage: Path, folder: Path, names: list[str]) -> None:
    """If one file cannot be replaced, as when Excel holds it open, put the others back."""
    old = Path(tempfile.mkdtemp(dir=stage))
    for name in names:
        if len(names) > 1 and (folder / name).exists():
            shutil.copy2(folder / name, old / name)
    for count, name in enumerate(names):
        try:
            os.replace(stage / name, folder / name)
        except OSError as error:
            for done in names[:count]:
                if (old / done).exists():
                    os.replace(old / done, folder / done)
                else:
                    (folder / done).unlink()
            raise OSError(error.errno, f"{name}: {error.strerror}") from error
