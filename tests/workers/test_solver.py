import json
from types import SimpleNamespace

from models.schema.details import Outcome
from tests.cases import small_request
from workers import solver


def test_whole_secure_prices_are_handed_over_before_the_answer():
    sent = []
    answer = solver._answer(json.dumps(small_request()), SimpleNamespace(send=sent.append))
    first, *_ = (message for message in sent if isinstance(message, solver.Checkpoint))
    early, last = (Outcome.model_validate_json(one.outcome_json) for one in (first, answer))
    assert early.result.security.secure and early.result.cost.total == first.total_cost
    assert early.result.solver.seconds < last.result.solver.seconds
    assert (len(early.dispatch), len(early.voltages)) == (6, 4)
