"""The master's linear relaxation, kept warm while columns and rows come and go."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from ..problem.instance import Floats, Ints


class Solution(NamedTuple):
    value: float
    shares: Floats  # (columns,)
    reduced_costs: Floats  # (columns,)
    prices: Floats  # (rows,)
    activity: Floats  # (rows,)


class GrowingMaster:
    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._lp: Any = highspy.Highs()
        self._lp.setOptionValue("output_flag", False)
        self._lp.setOptionValue("presolve", "off")
        self.add_rows(lower, upper, np.zeros((len(lower), 0)))

    def add_rows(self, lower: Floats, upper: Floats, table: Floats) -> None:
        """`table` has shape (rows, columns)."""
        self._lp.addRows(len(lower), lower, upper, *_entries(table))
        self._lp.setOptionValue("simplex_strategy", 1)  # dual: the prices stay feasible

    def add_columns(self, cost: Floats, table: Floats) -> None:
        """`table` has shape (rows, columns)."""
        bounds = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self._lp.addCols(len(cost), cost, *bounds, *_entries(table.T))
        self._lp.setOptionValue("simplex_strategy", 4)  # primal: the shares stay feasible

    def change_first_columns(self, cost: Floats, most: float) -> None:
        count, first = len(cost), np.arange(len(cost), dtype=np.int32)
        self._lp.changeColsCost(count, first, cost)
        self._lp.changeColsBounds(count, first, np.zeros(count), np.full(count, most))

    def drop_rows(self, rows: Ints) -> None:
        self._lp.deleteRows(len(rows), rows.astype(np.int32))

    def drop_columns(self, columns: Ints) -> None:
        self._lp.deleteCols(len(columns), columns.astype(np.int32))

    def solve(self, seconds: float) -> Solution | None:
        """None if it ran out of time, or failed even from a fresh start."""
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + seconds)
        for _ in range(2):
            self._lp.run()
            if self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                found = self._lp.getSolution()
                parts = found.col_value, found.col_dual, found.row_dual, found.row_value
                return Solution(self._lp.getObjectiveValue(), *map(np.array, parts))
            self._lp.clearSolver()
        return None


def _entries(table: Floats) -> tuple[int, Ints, Ints, Floats]:
    rows = sparse.csr_array(table)
    return rows.nnz, rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data
