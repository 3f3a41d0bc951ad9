"""Which solvers can be used. This module does not import Pyomo, which is slow to load."""

import importlib.util
import shutil

from ..problem.errors import InputError, check_choice
from ..problem.settings import SOLVERS

HOW_TO_GET = {
    "highs": "pip install highspy",
    "cbc": "apt install coinor-cbc, or brew install cbc: the program cbc must be on the PATH",
    "gurobi": "pip install gurobipy (the extra 'gurobi'), which includes a size-limited licence",
}


def is_installed(solver: str) -> bool:
    if solver == "cbc":
        return shutil.which("cbc") is not None
    return importlib.util.find_spec({"highs": "highspy", "gurobi": "gurobipy"}[solver]) is not None


def require_solver(solver: str) -> None:
    check_choice("solver", solver, SOLVERS)
    if not is_installed(solver):
        raise InputError(f"the solver {solver} is not installed. To get it: {HOW_TO_GET[solver]}")
