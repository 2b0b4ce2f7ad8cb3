"""Run the studies behind docs/paper-claims.md, and make that page's tables.

    python -m benchmarks.paper_claims BEIJING.csv FOLDER [--page docs/paper-claims.md]

The page credits the weather file. FOLDER receives the requests, and each study's JSON and charts.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from app.example import example_request
from benchmarks import paper_tables
from models.studies.backtest import Backtest
from models.studies.compare import PolicyComparison
from models.studies.sensitivity import Sensitivity

Study = TypeVar("Study", bound=BaseModel)

FOUR_MONTHS = "--month 1 --month 4 --month 7 --month 10 --until 2016-12-31"
WINTER = "--month 12 --month 1 --month 2"
SEEDS = range(5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--page", type=Path, help="Replace this page's tables.")
    parser.add_argument("--reuse", action="store_true", help="Keep the studies already in FOLDER.")
    arguments = parser.parse_args()
    tables = make_tables(arguments.weather.resolve(), arguments.folder, arguments.reuse)
    print("\n\n".join(tables.values()))
    if arguments.page:
        arguments.page.write_text(with_tables(arguments.page.read_text("utf-8"), tables), "utf-8")


def make_tables(weather: Path, folder: Path, reuse: bool) -> dict[str, str]:
    def study(kind: type[Study], name: str, command: str) -> Study:
        output = folder / f"{name}.json"
        if not (reuse and output.exists()):
            command = f"study {command} --output {name}.json --report {name}.html"
            print(f"feederprice {command}", file=sys.stderr)
            program = [sys.executable, "-m", "app.cli.main", *shlex.split(command)]
            ended = subprocess.run(program, cwd=folder, capture_output=True, text=True, check=False)
            if ended.returncode:
                sys.exit(ended.stderr)
        return kind.model_validate_json(output.read_bytes())

    def unseen(name: str, flags: str, request: str = "example.json") -> PolicyComparison:
        days = f"--unseen-weather {shlex.quote(str(weather))} --unseen-days 200 --demand-noise 0.15"
        return study(PolicyComparison, name, f"compare {request} --method cwdro {days} {flags}")

    _write_requests(weather, folder)
    in_2016 = f"beijing.json {FOUR_MONTHS} --since 2016-01-01"
    comparison = study(PolicyComparison, "compare", f"compare {in_2016}")
    sensitivity = study(Sensitivity, "sensitivity", f"sensitivity {in_2016}")
    backtest = study(
        Backtest,
        "backtest",
        f"backtest beijing.json {FOUR_MONTHS} --days 123 --reprice-every 31 "
        "--method so --method cwdro --demand-noise 0.15",
    )
    margins = [
        ("no margin", unseen("no-margin", "--margin 0")),
        ("`headroom_budget` 0", unseen("no-headroom", "--margin 0.15", "no-budget.json")),
        *(("defaults", unseen(f"margin-{s}", f"--margin 0.15 --seed {s}")) for s in SEEDS),
        ("defaults, on winter days alone", unseen("margin-winter", f"--margin 0.15 {WINTER}")),
    ]
    return {
        **paper_tables.of_comparison(comparison),
        **paper_tables.of_sensitivity(sensitivity),
        "backtest": paper_tables.of_backtest(backtest),
        "margin": paper_tables.of_margins(margins),
    }


def _write_requests(weather: Path, folder: Path) -> None:
    # Pricing mid-January makes January the scenario days, as the paper's first 30 days are.
    beijing = {
        "day": "2017-01-15",
        "timezone": "Asia/Shanghai",
        "weather": {"history": {"file": str(weather)}},
    }
    folder.mkdir(parents=True, exist_ok=True)
    example = example_request()
    requests = {
        "example": example,
        "beijing": example | beijing,
        "no-budget": example | {"uncertainty": {"headroom_budget": 0}},
    }
    for name, request in requests.items():
        (folder / f"{name}.json").write_text(json.dumps(request), "utf-8")


def with_tables(page: str, tables: dict[str, str]) -> str:
    """Each table replaces the one under its `<!-- name -->`."""
    for name, table in tables.items():
        place = re.search(rf"^<!-- {name} -->\n((?:\|.*\n)*)", page, re.MULTILINE)
        if place is None:
            raise ValueError(f"The page has no line <!-- {name} -->.")
        page = f"{page[: place.start(1)]}{table}\n{page[place.end(1) :]}"
    return page


if __name__ == "__main__":
    main()
