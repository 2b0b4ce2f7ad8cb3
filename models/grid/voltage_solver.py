"""A circuit's AC voltages under many loads at once, by power-grid-model."""

from typing import Any

import numpy as np
from power_grid_model import (
    CalculationMethod,
    ComponentType,
    DatasetType,
    LoadGenType,
    PowerGridModel,
    initialize_array,
)

from models.arrays import Bools, Floats, Ints
from models.grid.circuit import Circuit
from models.solvers.parallel import core_count

# Every node is rated 1 kV, where one per unit on 1 kVA is 1000 ohms.
_RATED_V = 1000.0
_BASE_OHM = 1000.0
_STIFF_SOURCE_VA = 1e40
# The library takes no zero impedance, and loses digits near one: such buses share a node.
_NEGLIGIBLE_SHARE = 1e-9
_NEGLIGIBLE_PU = 1e-20
_TOLERANCE_PU = 1e-9
_MOST_ITERATIONS = 100
_LOADS_WORTH_THREADS = 20_000


class VoltageSolver:
    def __init__(self, circuit: Circuit, loaded_bus: Ints) -> None:
        size = np.abs(circuit.impedance)
        own_node = size > max(_NEGLIGIBLE_SHARE * size.max(), _NEGLIGIBLE_PU)
        parent = circuit.tree.parent
        # Node 0 is the ideal source; the spare last entry stands for it as bus 0's parent.
        node = np.append(np.cumsum(own_node), 0)
        for bus in np.flatnonzero(~own_node):
            node[bus] = node[parent[bus]]
        self._node = node[:-1]
        shunted = circuit.admittance != 0
        tables = _Tables()
        tables.add(ComponentType.node, int(own_node.sum()) + 1, u_rated=_RATED_V)
        tables.add(
            ComponentType.source,
            1,
            node=0,
            status=1,
            u_ref=circuit.source_voltage_pu,
            sk=_STIFF_SOURCE_VA,
        )
        tables.add(
            ComponentType.line,
            int(own_node.sum()),
            from_node=node[parent[own_node]],
            to_node=self._node[own_node],
            from_status=1,
            to_status=1,
            r1=circuit.impedance[own_node].real * _BASE_OHM,
            x1=circuit.impedance[own_node].imag * _BASE_OHM,
            c1=0,
            tan1=0,
        )
        tables.add(
            ComponentType.shunt,
            int(shunted.sum()),
            node=self._node[shunted],
            status=1,
            g1=circuit.admittance[shunted].real / _BASE_OHM,
            b1=circuit.admittance[shunted].imag / _BASE_OHM,
        )
        tables.add(
            ComponentType.sym_load,
            len(loaded_bus),
            node=self._node[loaded_bus],
            status=1,
            type=LoadGenType.const_power,
            p_specified=0,
            q_specified=0,
        )
        self._model = PowerGridModel(tables.arrays)

    def solve(self, load_kw: Floats, load_kvar: Floats) -> tuple[Floats, Floats, Bools]:
        """Loads [snapshot, loaded bus] to voltage sizes and angles [snapshot, bus]."""
        loads = {
            "p_specified": np.multiply(load_kw, 1000, order="C"),
            "q_specified": np.multiply(load_kvar, 1000, order="C"),
        }
        nodes = self._model.calculate_power_flow(
            update_data={ComponentType.sym_load: loads},
            calculation_method=CalculationMethod.iterative_current,
            error_tolerance=_TOLERANCE_PU,
            max_iterations=_MOST_ITERATIONS,
            output_component_types={ComponentType.node: ["u_pu", "u_angle"]},
            threading=core_count() if load_kw.size > _LOADS_WORTH_THREADS else -1,
            continue_on_batch_error=True,
            decode_error=False,
        )[ComponentType.node]
        size, angle = nodes["u_pu"][:, self._node], nodes["u_angle"][:, self._node]
        converged: Bools = np.all((size > 0) & (size < np.inf), axis=1)
        if (error := self._model.batch_error) is not None:
            converged[error.failed_scenarios] = False
        return size, angle, converged


class _Tables:
    """The library's input, whose ids must differ across all its tables."""

    def __init__(self) -> None:
        self.arrays: dict[Any, Any] = {}
        self._next_id = 0

    def add(self, component: ComponentType, count: int, **columns: Any) -> None:
        table = initialize_array(DatasetType.input, component, count)
        table["id"] = self._next_id + np.arange(count)
        for name, values in columns.items():
            table[name] = values
        self.arrays[component] = table
        self._next_id += count
