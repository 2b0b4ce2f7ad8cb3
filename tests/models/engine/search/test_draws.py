import random

import numpy as np
import pytest

from models.engine.search.draws import below, exponential, weighted


@pytest.mark.parametrize(
    ("draw", "shares"),
    [
        (lambda: below(4), [0.25] * 4),
        (lambda: weighted((1.0, 0.0, 3.0)), [0.25, 0, 0.75]),
        (lambda: weighted((0.0, 0.0)), [0.5, 0.5]),
        (lambda: int(exponential(2.0) > 2 * np.log(2)), [0.5, 0.5]),
    ],
)
def test_outcomes_come_in_their_shares(draw, shares):
    random.seed(0)
    assert np.bincount([draw() for _ in range(4000)]) / 4000 == pytest.approx(shares, abs=0.03)
