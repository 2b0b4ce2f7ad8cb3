"""Lets a test hold or spoil a real solver process, with no hook in the product.

Python imports this at start-up, from PYTHONPATH. Service.set_gate writes the orders.
"""

import os
import sys
import time
from pathlib import Path

HOG_MB = 600


def order():
    gate = Path(os.environ["SOLVER_GATE"])
    return gate.read_text() if gate.exists() else ""


def put_gate_before_solve():
    pricing = sys.modules.get("models.pricing")
    if pricing is None:
        return
    real_solve = pricing.solve

    def solve(problem, on_progress, on_secure):
        if order().startswith("find"):
            on_secure(real_solve(problem, on_progress))
        if order().endswith("raise"):
            raise ZeroDivisionError("a detail that only the log may show")
        _ballast = b"x" * (HOG_MB * 2**20 if order().endswith("hog") else 0)
        if order():
            on_progress(sys.modules["models.schema.result"].Progress(stage="gate"))
        while order():
            time.sleep(0.02)
        return real_solve(problem, on_progress, on_secure=on_secure)

    pricing.solve = solve


os.register_at_fork(after_in_child=put_gate_before_solve)
