"""The `feederprice` command, also as `python -m feederprice`."""

import os
import sys

from feederprice._interpreter import child_environment, safe_path


def main() -> None:
    sys.path[:] = safe_path()
    os.environ.update(child_environment())
    from app.cli.main import run

    run()


if __name__ == "__main__":
    main()
