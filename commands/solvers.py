"""`windroute solvers`."""


def solvers() -> None:
    """List the solvers that can be used, and how to get the others."""
    from ..models.availability import HOW_TO_GET, is_installed
    from ..reports.terminal import say

    for name, how in HOW_TO_GET.items():
        if not is_installed(name):
            say(f"{name:8}not installed. To get it: {how}")
        else:
            say(f"{name:8}{_gurobi_state() if name == 'gurobi' else 'usable'}")


def _gurobi_state() -> str:
    from ..models.backends import gurobi_size_limit
    from ..problem.errors import InputError

    try:
        limit = gurobi_size_limit()
    except InputError as error:
        return f"installed, but {error}"
    return "usable" + (f", with a licence for {limit:,} variables and constraints" if limit else "")
