"""How to start Python so that `app`, `models` and `workers` are ours and not the user's."""

import os
import shutil
import sys
from importlib.machinery import PathFinder
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent
PACKAGES = ("app", "models", "workers")


def safe_path() -> list[str]:
    """`sys.path`, with the folders that hold other modules of those names moved behind ours."""
    folders = [folder for folder in sys.path if isinstance(folder, str)]
    return sorted(dict.fromkeys([*folders, str(ROOT)]), key=_hides_our_packages)


def child_environment() -> dict[str, str]:
    """As variables, the path also reaches the processes that libraries start."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(safe_path()), "PYTHONSAFEPATH": "1"}


def python_executable() -> str:
    """A server that embeds Python, such as uWSGI, may name itself in `sys.executable`."""
    if Path(sys.executable or "").name.lower().startswith("python"):
        return sys.executable
    name = f"python{sys.version_info.major}.{sys.version_info.minor}"
    return shutil.which(name, path=Path(sys.exec_prefix, "bin")) or sys.executable


def _hides_our_packages(folder: str) -> bool:
    found = (PathFinder.find_spec(name, [folder]) for name in PACKAGES)
    return any(
        spec and spec.origin and Path(spec.origin).parent.resolve() != (ROOT / spec.name).resolve()
        for spec in found
    )
