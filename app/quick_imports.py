"""A shorter start for a process that solves once and ends."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing() -> Iterator[None]:
    """Modules live to the end, so searching them for garbage only slows the start and the exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def keep_pyomo_from_loading_scipy_stats() -> None:
    """Pyomo hooks SciPy's import to load scipy.stats too, which is slow and which we never use.

    SciPy loads its subpackages on first use anyway, so nothing depends on the hook.
    """
    from pyomo.common.dependencies import DeferredImportIndicator, scipy_available

    if isinstance(scipy_available, DeferredImportIndicator):
        scipy_available._callback = None
