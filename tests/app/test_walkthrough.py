"""Runs the very commands of docs/walkthrough.md, and checks what the page says of them."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from tests.service import environment

CHECKOUT = Path(__file__).parents[2]


def blocks(language):
    page = (CHECKOUT / "docs" / "walkthrough.md").read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.S | re.M)


def test_the_walkthrough_leads_from_four_files_to_a_published_tariff(tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        ["sh", "-e", "-c", "".join(blocks("sh"))],
        cwd=CHECKOUT,
        env=environment(tmp_path) | {"HOME": str(tmp_path), "PATH": path},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    band, coverage, verdict = blocks("text")
    assert band in ran.stderr
    assert coverage in ran.stdout
    assert ran.stdout.endswith(verdict)

    folder = tmp_path / "first-day"
    floor = json.loads((folder / "floor.json").read_text())
    assert (len(floor), floor[0]) == (24, 0.0841)
    rows = list(csv.DictReader((folder / "prices.csv").read_text("utf-8-sig").splitlines()))
    prices = [float(row["price_per_kwh"]) for row in rows]
    assert prices == floor * 2
    assert {float(row["excess_price_per_kwh"]) for row in rows} == {2}
    dearest = max(rows, key=lambda row: float(row["marginal_cost_per_kw"]))
    assert dearest["period_start"][11:13] in ("12", "13", "14")

    events = json.loads((folder / "events.json").read_text())
    assert [(e["programID"], e["targets"]) for e in events] == [
        ("nodal-prices", ["depot"]),
        ("nodal-prices", ["market"]),
    ]
    payloads = [payload for e in events for i in e["intervals"] for payload in i["payloads"]]
    limits_kw = [float(row["import_limit_kw"]) for row in rows]
    for kind, values in (("PRICE", prices), ("IMPORT_CAPACITY_LIMIT", limits_kw)):
        assert [p["values"][0] for p in payloads if p["type"] == kind] == values

    # The limits fit under the transformer's rating beside the band's high end, and not by much.
    [transformer] = json.loads((folder / "network.json").read_text())["transformers"]
    high = json.loads((folder / "load.json").read_text())["high"]
    head_kw = [2300 * high[hour] + limits_kw[hour] + limits_kw[24 + hour] for hour in range(24)]
    assert 0.9 < max(head_kw) / transformer["rated_kva"] < 1.03
    assert "Import limits" in (folder / "report.html").read_text("utf-8")
