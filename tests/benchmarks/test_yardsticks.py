import numpy as np
import pytest

from benchmarks.measured import measured_requests
from benchmarks.yardsticks import yardsticks
from models.engine.context import Context
from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request


def test_central_dispatch_is_the_limit_for_cost_and_its_shadow_prices_break_days():
    request = small_request(tariff={"floor": 0.2, "cap": 1.0, "excess_price": 1.0})
    limited = solve(read_request(request)[1]).result.cost.total
    found = yardsticks(Context.of(read_request(small_request())[1]))
    assert 0.98 * limited < found["dispatch_cost"] <= limited + 1e-3
    assert found["dlmp_days_broken_by_worst_tie"] > 0


def test_a_table_of_measurements_gives_requests_that_know_only_the_past(tmp_path):
    hours = np.datetime64("2025-01-01T00:00") + np.arange(33 * 24) * np.timedelta64(1, "h")
    rows = [
        f"{hour},5,0.1,{2 + k % 24 / 24},{k % 7},{k % 5},{k % 3},1" for k, hour in enumerate(hours)
    ]
    header = "time,temperature_c,price_per_kwh,substation_mw,a_kw,b_kw,c_kw,d_kw"
    (tmp_path / "table.csv").write_text("\n".join([header, *rows]))
    request, problem = read_request(measured_requests(tmp_path / "table.csv", 2)[-1])
    assert (request.day - max(problem.dates)).days == 2
    assert problem.demand_kwh.mean() == pytest.approx(6000, rel=0.02)
