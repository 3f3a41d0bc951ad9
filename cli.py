"""The entry point: `python cli.py …` in a checkout, and `windroute …` when installed."""

import importlib.util
import sys
from pathlib import Path


def main() -> None:
    try:
        from windroute.commands.app import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)
    except ModuleNotFoundError as error:
        sys.exit(f"windroute needs the package {error.name}. Use scripts/run, or pip install .")


if __name__ in ("__main__", "__mp_main__"):  # the second is a worker of a study
    # This folder is the package, whatever it is called and whether or not it is installed.
    _root = Path(__file__).resolve().parent
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != _root]
    _spec = importlib.util.spec_from_file_location("windroute", _root / "__init__.py")
    assert _spec and _spec.loader
    sys.modules["windroute"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["windroute"])
if __name__ == "__main__":
    main()
