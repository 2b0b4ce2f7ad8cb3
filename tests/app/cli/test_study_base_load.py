"""`study backtest --measured-load`."""

import datetime as dt
import json

import numpy as np
import pytest

from models import pricing
from tests.app.cli.command import feederprice, saved
from tests.models.studies.cases import FIXED_TARIFF, fixed_document, january

# The 7th and the 8th of January are played. The request's loads add up to 600 kW.
FIRST_MEASURED, DAY_COUNT = dt.datetime(2025, 12, 18), 22
USUAL_KW = 300 + 3 * np.random.default_rng(0).normal(size=(DAY_COUNT, 24))


@pytest.fixture
def solved(monkeypatch):
    """The base load that each solve allowed for: kW by [low, expected or high; period]."""
    bands, solve = [], pricing.solve

    def record(problem, on_progress):
        load = problem.feeder.base_load
        ends = load.lightest_kva, load.expected_kva, load.heaviest_kva
        bands.append(np.real(ends).sum(axis=2))
        return solve(problem, on_progress)

    monkeypatch.setattr(pricing, "solve", record)
    return bands


def limited():
    return fixed_document(january(6, 4, 2, 3), tariff=FIXED_TARIFF | {"excess_price": 1})


@pytest.fixture
def backtest(capfd, tmp_path):
    def run(*flags, kw=USUAL_KW, column="load_kw", document=None, days=1):
        rows = (
            f"{FIRST_MEASURED + dt.timedelta(hours=hour):%Y-%m-%d %H:%M},{value:.4f}"
            for hour, value in enumerate(kw.ravel())
            if not np.isnan(value)
        )
        (path := tmp_path / "head.csv").write_text("\n".join([f"time,{column}", *rows]))
        request = saved(tmp_path, document or limited())
        fixed = "--margin", 0, "--days", days, "--measured-load", path, "-o", "-"
        return feederprice(capfd, "study", "backtest", request, *fixed, *flags)

    return run


def days_of(ended):
    assert ended.code == 0, ended.err
    return json.loads(ended.out)["walks"][0]["days"]


def raised(day, kw):
    changed = USUAL_KW.copy()
    changed[day] += kw
    return changed


def test_the_band_knows_neither_the_day_nor_the_day_on_which_it_is_priced(backtest, solved):
    for kw in (USUAL_KW, raised([-2, -1], 100), raised(-3, 100)):
        days_of(backtest(kw=kw))
    usual, last_two, two_before = solved
    assert usual[1] == pytest.approx(300, abs=6)
    assert (usual[0] < usual[1]).all()
    assert (usual[1] < usual[2]).all()
    assert last_two == pytest.approx(usual)
    assert two_before[1].min() > 330


def test_a_load_above_its_band_breaks_a_tariff_that_was_secure(backtest):
    kw = raised(-1, 300)
    kw[-2] = 300
    # Swings in every day, so that the high day is not taken for a fault of the meter.
    swing_kw = -120 * np.sin(np.arange(24) * np.pi / 12)
    ended = backtest("--differing-stations", kw=kw + swing_kw, days=2)
    usual, high = days_of(ended)
    assert (usual["promised_secure"], usual["load_within_band"], usual["secure"]) == (True,) * 3
    assert (high["promised_secure"], high["load_within_band"]) == (True, False)
    assert not high["secure"]
    assert "left that range on 1 of 2 days" in " ".join(ended.err.split())
    assert "The feeder with stations that differ" in ended.err


def test_measurements_equal_to_the_kept_profile_change_nothing(backtest, capfd, tmp_path):
    document = limited()
    network = document["network"]
    network["loads"] += [{"bus": "2", "kw": 50}, {"bus": "4", "kw": -40, "profile": "sun"}]
    network["profiles"]["sun"] = sun = [0] * 10 + [1] * 4 + [0] * 10
    head_kw = 600 * np.array(network["profiles"]["homes"]) + 50 - 40 * np.array(sun)
    flags = "--keep-profile", "--load-option", "unit=MW"
    mw = np.tile(head_kw / 1000, (DAY_COUNT, 1))
    [measured] = days_of(backtest(*flags, kw=mw, column="load", document=document))
    flags = saved(tmp_path, document), "--margin", 0, "--days", 1, "-o", "-"
    [plain] = days_of(feederprice(capfd, "study", "backtest", *flags))
    assert (measured["load_within_band"], plain["load_within_band"]) == (True, None)
    for name in ("total", "min_voltage_pu", "max_voltage_pu", "max_loading_percent"):
        assert measured[name] == pytest.approx(plain[name])


def test_a_feeder_files_own_profiles_count_as_one(backtest, solved):
    document = limited()
    document["network"]["profiles"] = {"load/homes": 0.1, "load/shops": 0.2}
    for load, name in zip(document["network"]["loads"], ("homes", "shops"), strict=True):
        load["profile"] = f"load/{name}"
    days_of(backtest(document=document))
    assert solved[0][1] == pytest.approx(300, abs=6)


def test_of_several_profiles_the_named_one_takes_what_the_others_leave(backtest, solved):
    document = limited()
    document["network"]["profiles"]["shops"] = 0.2
    document["network"]["loads"][1]["profile"] = "shops"
    assert "--load-profile to the profile that was measured" in backtest(document=document).err
    days_of(backtest("--load-profile", "homes", document=document))
    assert solved[0][1] == pytest.approx(300, abs=6)


def test_a_day_with_a_long_gap_is_skipped_and_named(backtest):
    kw = USUAL_KW.copy()
    kw[-2, 8:14] = np.nan
    ended = backtest(kw=kw, days=2)
    assert [day["date"] for day in days_of(ended)] == ["2026-01-08"]
    assert "Skipped 2026-01-07: head.csv: The measurements do not cover all" in ended.err


@pytest.mark.parametrize(
    ("flags", "file", "message"),
    [
        ((), {"column": "load"}, "Set --load-option unit to kW"),
        ((), {"kw": USUAL_KW[:10]}, "do not cover all of 2026-01-08"),
        ((), {"kw": raised(slice(12), np.nan)}, "A band needs 15 whole days"),
        (("--load-option", "MW"), {}, "--load-option takes NAME=VALUE"),
        (("--load-option", "day=2026-01-01"), {}, "--load-option has no day"),
        (("--load-option", "unit=volt"), {}, "--load-option unit must"),
        (("--load-option", "nominal_kw=-5"), {}, "must consume"),
        (("--load-profile", "shops"), {}, "the profile that was measured: homes"),
    ],
)
def test_what_cannot_be_played_is_refused_with_its_cause(backtest, flags, file, message):
    ended = backtest(*flags, **file)
    assert ended.code == 2
    assert message in ended.err


def test_the_measurements_are_never_overwritten(backtest, tmp_path):
    assert "it is an input" in backtest("--report", tmp_path / "head.csv").err
