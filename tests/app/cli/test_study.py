import json
import re

import pytest

from tests.app.cli.command import feederprice, saved
from tests.cases import hourly_weather
from tests.models.studies.cases import fixed_document, january

DAYS = january(6, -4, 2, 9)


@pytest.fixture
def study(capfd, tmp_path):
    def run(name, *flags, document=None):
        path = saved(tmp_path, document or fixed_document(DAYS))
        return feederprice(capfd, "study", name, path, *flags)

    return run


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("compare", lambda found: found["plans"][-1]["out_of_sample"]["total"]),
        ("sensitivity", lambda found: found["by_confidence"][0]["wdro"]),
        ("backtest", lambda found: found["walks"][0]["score"]["total"]),
    ],
)
def test_the_table_the_json_and_the_page_agree(study, tmp_path, name, figure):
    output, report = tmp_path / "study.json", tmp_path / "study.html"
    ended = study(name, "--output", output, "--report", report)
    assert ended.code == 0
    shown = f"{figure(json.loads(output.read_text())):,.2f}"
    page = report.read_text("utf-8")
    assert shown in ended.out
    assert f"<td>{shown}</td>" in page
    charts = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["figures"]
    assert len(charts) >= 4
    assert all(any(trace["y"] for trace in chart["data"]) for chart in charts.values())


def test_a_seed_repeats_a_study_to_the_byte(study):
    noise = "--demand-noise", 0.15, "--temperature-error", 2, "--differing-stations"
    flags = *noise, "--margin", 0, "--days", 1, "-o", "-", "--seed"
    first, again, other = (study("backtest", *flags, seed) for seed in (1, 1, 2))
    assert first == again
    assert "Mean cost" in first.err
    assert json.loads(first.out)["walks"] != json.loads(other.out)["walks"]


def test_unseen_days_come_from_a_weather_file(study, tmp_path):
    weather = hourly_weather({"2025-06-30": 20, "2025-07-01": 25, "2025-07-02": 30})
    rows = (",".join(map(str, row)) for row in zip(*weather.values(), strict=True))
    path = tmp_path / "summer.csv"
    path.write_text("\n".join([",".join(weather), *rows]))
    flags = "--method", "so", "--margin", 0.3, "--unseen-weather", path, "--since", "2025-07-01"
    ended = study("compare", *flags)
    assert "Out of sample: 2 days from 2025-07-01 to 2025-07-02" in " ".join(ended.out.split())
    assert "Demand margin 0.3" in " ".join(ended.out.split())
    assert "it is an input" in study("compare", *flags, "-o", path).err


def test_a_history_of_one_day_has_a_sensitivity(study):
    ended = study("sensitivity", document=fixed_document(january(3)))
    assert ended.code == 0
    assert "cold and dry" in ended.out
    assert "nan" not in ended.out


def test_every_bad_flag_is_named(study):
    ended = study("backtest", "--method", "best", "--margin", -1, "--demand-noise", "nan")
    assert ended.code == 2
    assert re.findall(r"^error: (\S+) must", ended.err, re.MULTILINE) == [
        "--method",
        "--margin",
        "--demand-noise",
    ]


def test_tariffs_stand_side_by_side_as_described_and_with_stations_that_differ(study, tmp_path):
    report = tmp_path / "study.html"
    flags = "--tariffs", "--excess-price", 3, "--method", "unpriced", "--report", report, "-o", "-"
    ended = study("compare", *flags)
    text = " ".join(ended.err.split())
    for plan in json.loads(ended.out)["plans"][:3]:
        cells = (
            f"{s['total']:,.2f} {s['shedding_rate']:.2%} {s['insecure_days']} of 1"
            for s in (plan["out_of_sample"], plan["differing"])
        )
        assert " ".join([plan["name"], *cells]) in text
        assert (f"The solve for {plan['name']} was NOT SECURE" in text) != plan["secure"]
    assert "import-limits has an excess price of 3 per kWh" in text
    assert "<td>battery wear</td>" in report.read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "flags", "needed"),
    [
        ("compare", ["--excess-price", 1], "--tariffs"),
        ("compare", ["--price-tolerance", 0.01, "--method", "import-limits"], "--tariffs"),
        ("backtest", ["--keep-profile"], "--measured-load"),
        ("backtest", ["--load-option", "unit=MW"], "--measured-load"),
    ],
)
def test_a_flag_that_would_do_nothing_is_refused(study, name, flags, needed):
    ended = study(name, *flags)
    assert (ended.code, ended.err) == (2, f"error: {flags[0]} needs {needed}.\n")
