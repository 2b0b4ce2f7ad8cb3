import csv
import io

import pytest

from app.store.records import JobError
from tests.app.api.harness import detail_of, faults_of, finish_queued_jobs, post_job, small_outcome

RESULT_ROUTES = ["result", "prices", "costs", "voltages", "dispatch", "report"]


def test_each_route_gives_its_part_of_the_outcome(client, finished_job):
    outcome, links = small_outcome().model_dump(mode="json"), finished_job["links"]
    result = outcome["result"]
    assert (finished_job["status"], finished_job["secure"]) == ("succeeded", True)
    assert client.get(links["result"]).json() == result
    assert client.get(links["prices"]).json() == {
        "periods": result["periods"],
        "currency": "CNY",
        "secure": True,
        "prices": result["prices"],
        "import_limits": result["import_limits"],
        "excess_price": None,
    }
    assert result["periods"][0] == "2027-01-14T00:00:00+01:00"
    for part in ("costs", "voltages", "dispatch"):
        assert client.get(links[part]).json()[part] == outcome[part]


def test_filters_pick_a_bus_a_station_and_a_day(client, finished_job):
    links = finished_job["links"]
    (entry,) = client.get(links["prices"], params={"bus": "4"}).json()["prices"]
    assert entry["stations"] == ["market"]
    chosen = {"station": "depot", "date": "2026-01-13"}
    (plan,) = client.get(links["dispatch"], params=chosen).json()["dispatch"]
    assert chosen.items() <= plan.items()


@pytest.fixture(scope="module")
def shared_bus(client):
    """The path of prices in which depot and market are on one bus, and depot's limit is lower."""
    finish_queued_jobs(client.store)
    outcome = small_outcome().model_copy(deep=True)
    outcome.result.prices[0].stations.append(outcome.result.prices.pop().stations[0])
    for entry, limit_kw in zip(outcome.result.import_limits, (11.25, 77.5), strict=True):
        entry.import_limit_kw = [limit_kw] * 24
    links = post_job(client)["links"]
    finish_queued_jobs(client.store, outcome)
    return links["prices"]


@pytest.mark.parametrize("form", ["json", "csv", "openadr-3.1", "openadr-3.0"])
def test_a_station_gets_its_own_limit_and_nothing_of_its_neighbour(client, shared_bus, form):
    both = client.get(shared_bus, params={"format": form}).text
    own = client.get(shared_bus, params={"format": form, "station": "market"}).text
    assert "depot" in both and "11.25" in both
    assert "market" in own and "77.5" in own
    assert "depot" not in own and "11.25" not in own


def test_a_wrong_station_learns_of_no_other(client, finished_job):
    path = finished_job["links"]["prices"]
    assert "depot" not in detail_of(client.get(f"{path}?station=harbour"), 404)
    assert detail_of(client.get(f"{path}?station=market&bus=3"), 404).endswith("that station: 4.")


@pytest.mark.parametrize(
    ("route", "query", "offered"),
    [
        ("prices", "bus=2", "3, 4"),
        ("prices", "bus=2&format=csv", "3, 4"),
        ("prices", "bus=2&format=openadr-3.1", "3, 4"),
        ("dispatch", "station=harbour", "depot, market"),
        ("dispatch", "date=2020-01-01", "2026-01-12"),
    ],
)
def test_a_filter_that_matches_nothing_says_what_exists(
    client, finished_job, route, query, offered
):
    assert offered in detail_of(client.get(f"{finished_job['links'][route]}?{query}"), 404)


def test_prices_as_csv(client, finished_job):
    response = client.get(finished_job["links"]["prices"], params={"format": "csv", "bus": "3"})
    assert response.headers["content-type"].startswith("text/csv")
    assert "prices-2027-01-14.csv" in response.headers["content-disposition"]
    rows = list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))
    assert len(rows) == 1 + 24


@pytest.mark.parametrize(("version", "target"), [("3.1", str), ("3.0", dict)])
def test_prices_as_openadr_events(client, finished_job, version, target):
    query = {"format": f"openadr-{version}", "program_id": "night"}
    events = client.get(finished_job["links"]["prices"], params=query).json()
    assert [event["programID"] for event in events] == ["night", "night"]
    assert isinstance(events[0]["targets"][0], target)


def test_openadr_warnings_come_in_a_header_and_refusals_as_problems(client, finished_job):
    path = finished_job["links"]["prices"] + "?format=openadr-"
    assert "Feederprice-Warning" not in client.get(f"{path}3.1").headers
    warned = client.get(f"{path}3.1&program_id=null")
    assert "openleadr-rs" in warned.headers["Feederprice-Warning"] and len(warned.json()) == 2
    refused = client.get(f"{path}gac-2.0&ven_name=NL-ABC&station=market")
    assert refused.status_code == 422 and "18 digits, unlike 'market'." in refused.text


def test_the_pages_show_the_job(client, finished_job):
    report = client.get(finished_job["links"]["report"])
    assert report.headers["content-type"].startswith("text/html")
    assert "depot" in report.text
    assert finished_job["links"]["report"] in client.get("/?status=succeeded").text


def test_every_view_of_insecure_prices_says_so(client):
    outcome = small_outcome().model_copy(deep=True)
    outcome.result.security.secure = False
    links = post_job(client)["links"]
    finish_queued_jobs(client.store, outcome)
    for route in ("self", "prices", "costs", "voltages", "dispatch"):
        assert client.get(links[route]).json()["secure"] is False


@pytest.mark.parametrize("route", RESULT_ROUTES)
def test_a_result_that_does_not_exist(client, route):
    assert "queued" in detail_of(client.get(post_job(client)["links"][route]), 409)
    faults_of(client.get(f"/v1/jobs/unknown/{route}"), 404)


def test_a_failed_job_gives_its_reason_in_place_of_a_result(client):
    finish_queued_jobs(client.store)
    links = post_job(client)["links"]
    error = JobError(code="overran", detail="The solver overran.")
    client.store.leases.fail(client.store.leases.claim(), error)
    assert client.get(links["self"]).json()["error"]["code"] == "overran"
    assert "The solver overran." in detail_of(client.get(links["prices"]), 409)
