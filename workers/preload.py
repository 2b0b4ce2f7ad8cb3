"""What the fork server imports once, so that no job waits for it."""

from importlib import import_module

from app.quick_imports import importing, keep_pyomo_from_loading_scipy_stats

with importing():
    keep_pyomo_from_loading_scipy_stats()
    import_module("models.problem.prepare")
    import_module("models.pricing")
