"""What programs can rely on: the public names with their arguments, and each command's options.

After a release, `python tests/surface.py` stores the surface that later releases must keep.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import windroute as wr
from windroute.commands.app import app
from windroute.problem import plan

STORED = Path(__file__).parent / "stored" / "surface.json"
_PLAIN = (bool, int, float, str, type(None))


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if isinstance(value, _PLAIN) else "optional"


def _arguments(function):
    """Each argument's place, if it can be passed by place, and its default."""
    return {
        name: f"{'keyword' if p.kind == p.KEYWORD_ONLY else place}, {_default(p.default)}"
        for place, (name, p) in enumerate(inspect.signature(function).parameters.items())
    }


def _described(thing):
    if isinstance(thing, type) and issubclass(thing, Exception):
        return {base.__name__: "base" for base in thing.__mro__}
    if not callable(thing):
        return {field: repr(value) for field, value in vars(thing).items()}
    members = vars(thing) if isinstance(thing, type) else {}
    methods = [name for name in members if name[0] != "_" and callable(members[name])]
    return _arguments(thing) | {f"{name}()": "method" for name in methods}


def _options(command):
    described = {}
    for place, parameter in enumerate(p for p in command.params if p.opts[0][0] != "-"):
        described[f"argument {place}"] = "required" if parameter.required else "optional"
    for parameter in command.params:
        default = "required" if parameter.required else str(parameter.default)
        described |= {flag: default for flag in parameter.opts if flag[0] == "-"}
    return described


def surface():
    names = {name: _described(getattr(wr, name)) for name in wr.__all__}
    for name, part in vars(plan).items():
        if dataclasses.is_dataclass(part):
            names[f"fields of {name}"] = {field.name: "field" for field in dataclasses.fields(part)}
    program = typer.main.get_command(app)
    commands = {"": program, **program.commands}
    return names | {f"windroute {name}": _options(command) for name, command in commands.items()}


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(parts)}" for name, parts in surface().items()]
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
