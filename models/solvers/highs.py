"""A linear program held in HiGHS, for many warm re-solves."""

import highspy
import numpy as np
import scipy.sparse as sp

from models.arrays import Bools, Floats, Ints

_PRIMAL_SIMPLEX = 4
_DUAL_SIMPLEX = 1


class SolverError(RuntimeError):
    """HiGHS did not solve a program that always has a solution."""


class LinearProgram:
    """min cost·x subject to row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    def __init__(
        self,
        matrix: sp.sparray,
        rows: tuple[Floats, Floats],
        bounds: tuple[Floats, Floats],
        cost: Floats | None = None,
        integer: Bools | None = None,
        **options: float | str,
    ) -> None:
        columnwise = matrix.tocsc()
        row_count, column_count = columnwise.shape
        self._rows = np.arange(row_count, dtype=np.int32)
        self._columns = np.arange(column_count, dtype=np.int32)
        self._bounds_changed = True
        self.highs = highspy.Highs()
        defaults = {"output_flag": False, "presolve": "off"}
        for name, value in (defaults | options).items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(f"HiGHS refused the option {name}={value}")
        self.highs.passModel(
            column_count,
            row_count,
            columnwise.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.zeros(column_count) if cost is None else cost,
            *bounds,
            *rows,
            columnwise.indptr,
            columnwise.indices,
            columnwise.data,
            np.zeros(column_count, np.int32) if integer is None else integer.astype(np.int32),
        )

    def set_cost(self, cost: Floats, columns: Ints | None = None) -> None:
        self.highs.changeColsCost(len(cost), self._columns if columns is None else columns, cost)

    def set_bounds(self, lower: Floats, upper: Floats, columns: Ints | None = None) -> None:
        chosen = self._columns if columns is None else columns
        self.highs.changeColsBounds(len(lower), chosen, lower, upper)
        self._bounds_changed = True

    def set_rows(self, lower: Floats, upper: Floats) -> None:
        self.highs.changeRowsBounds(len(lower), self._rows, lower, upper)
        self._bounds_changed = True

    def start_from(self, values: Floats) -> None:
        """Hand a mixed-integer program its first incumbent."""
        self.highs.setSolution(len(values), self._columns, values)

    def try_solve(self) -> Floats | None:
        """The optimum, or a mixed-integer program's incumbent at its limit; None with neither."""
        # New costs leave the last basis primal feasible, new bounds leave it dual feasible.
        strategy = _DUAL_SIMPLEX if self._bounds_changed else _PRIMAL_SIMPLEX
        self.highs.setOptionValue("simplex_strategy", strategy)
        self._bounds_changed = False
        self.highs.run()
        self._solution = self.highs.getSolution()
        status = self.highs.getModelStatus()
        stopped_with_incumbent = (
            status == highspy.HighsModelStatus.kSolutionLimit and self._solution.value_valid
        )
        if status != highspy.HighsModelStatus.kOptimal and not stopped_with_incumbent:
            return None
        return np.array(self._solution.col_value)

    def add_rows(self, matrix: sp.csr_array, lower: Floats, upper: Floats) -> None:
        self.highs.addRows(
            len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        self._bounds_changed = True

    def free_rows(self, rows: Ints) -> None:
        endless = np.full(len(rows), np.inf)
        self.highs.changeRowsBounds(len(rows), rows, -endless, endless)

    def solve(self) -> Floats:
        """The optimum of a program known to have one."""
        values = self.try_solve()
        if values is None:
            # A warm basis can go numerically bad; a cold start does not inherit that.
            self.highs.clearSolver()
            self._bounds_changed = True
            values = self.try_solve()
        if values is None:
            raise SolverError(f"a linear program ended as {self.highs.getModelStatus().name}")
        return values

    def reduced_costs(self) -> Floats:
        return np.array(self._solution.col_dual)

    def row_duals(self) -> Floats:
        return np.array(self._solution.row_dual)
