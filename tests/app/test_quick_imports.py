"""The one patch of Pyomo's private parts."""

import subprocess
import sys

from workers.solver import PRELOADED_MODULES


def modules_after(code):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    return subprocess.check_output(command, text=True).split()


def test_pyomo_still_needs_the_patch():
    assert "scipy.stats" in modules_after("import pyomo.core, scipy.sparse"), "delete the patch"


def test_the_patch_still_works_and_workers_get_it():
    modules = modules_after(f"import {', '.join(PRELOADED_MODULES)}")
    assert {"models.pricing", "pyomo.core", "scipy.sparse"} <= set(modules)
    assert "scipy.stats" not in modules
