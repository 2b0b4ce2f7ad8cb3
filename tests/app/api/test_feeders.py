import datetime as dt
from urllib.parse import quote

import pytest

from tests.app.api.harness import detail_of, faults_of, finish_queued_jobs, post_job
from tests.app.api.test_operations import metrics
from tests.app.store.samples import DAY, feeder_job
from tests.cases import small_request


@pytest.fixture
def store(client):
    finish_queued_jobs(client.store)
    return client.store


def prices_of(name, day=DAY):
    return f"/v1/feeders/{quote(name)}/days/{day}/prices"


def listed(client, name):
    (feeder,) = [one for one in client.get("/v1/feeders").json()["items"] if one["name"] == name]
    return feeder


def test_a_named_job_becomes_its_feeders_current_prices(client, store):
    name = "Zürich #7? 100%41"
    job = post_job(client, small_request(feeder=name))
    post_job(client)
    finish_queued_jobs(store)
    (found,) = client.get("/v1/jobs", params={"feeder": name}).json()["items"]
    assert (found["id"], found["feeder"]) == (job["id"], name)

    feeder = listed(client, name)
    assert feeder["timezone"] == "Europe/Amsterdam"
    (day,) = feeder["days"]
    assert (day["status"], day["job"], day["reason"]) == ("secure", job["id"], None)
    assert day["prices"] == prices_of(name, "2027-01-14")


@pytest.mark.parametrize("query", ["bus=9", "station=Aarau&format=csv", "format=openadr-3.0"])
def test_current_prices_are_the_jobs_in_every_form(client, store, query):
    job = feeder_job(store, "forms", "secure", owner="")
    current = client.get(f"{prices_of('forms')}?{query}").raise_for_status()
    own = client.get(f"/v1/jobs/{job.id}/prices?{query}")
    if "format" in query:
        assert current.content == own.content
    else:
        assert current.json() == own.json() | {"job": job.id}
    assert job.id in current.headers["Link"]


def test_a_station_gets_its_whole_tariff(client, store):
    feeder_job(store, "tariff", "secure", owner="")
    tariff = client.get(prices_of("tariff"), params={"station": "zürich"}).json()
    assert tariff["excess_price"] == [1.5, 2]
    assert tariff["import_limits"] == [
        {"station": "zürich", "import_limit_kw": [7, 8], "marginal_cost_per_kw": [0, 0.25]}
    ]


def test_the_etag_changes_with_the_prices_and_only_then(client, store):
    def status(tag, query=""):
        return client.get(prices_of("tags") + query, headers={"If-None-Match": tag}).status_code

    feeder_job(store, "tags", "secure", owner="")
    tag = client.get(prices_of("tags")).headers["ETag"]
    feeder_job(store, "tags", "insecure", owner="")
    unchanged = client.get(prices_of("tags"), headers={"If-None-Match": tag})
    assert (unchanged.status_code, unchanged.content, unchanged.headers["ETag"]) == (304, b"", tag)
    assert [status(f'"other", W/{tag}'), status("*"), status('"other"')] == [304, 304, 200]
    assert [status(tag, "?bus=9"), status("*", "?bus=nowhere")] == [200, 404]
    feeder_job(store, "tags", "secure", owner="")
    assert status(tag) == 200


@pytest.mark.parametrize(
    ("endings", "status", "reason"),
    [
        (["insecure", "queued"], "running", "is still running"),
        (["running"], "running", "is still running"),
        (["insecure", "failed"], "not_secure", "No job was secure: the prices"),
        (["failed"], "missing", "failed. It fell."),
        (["cancelled"], "missing", "was cancelled"),
    ],
)
def test_without_current_prices_the_reason_is_given(client, store, endings, status, reason):
    name = "+".join(endings)
    for ending in endings:
        feeder_job(store, name, ending, owner="")
    assert reason in detail_of(client.get(prices_of(name)), 404)
    (day,) = listed(client, name)["days"]
    assert (day["status"], day["job"], day["prices"]) == (status, None, None)
    assert reason in day["reason"]


def test_another_keys_feeder_does_not_exist(client, store):
    feeder_job(store, "theirs", "secure", owner="bob")
    for name in ("theirs", "\0"):
        assert "No job exists" in detail_of(client.get(prices_of(name)), 404)
        assert client.get("/v1/jobs", params={"feeder": name}).json()["items"] == []
    assert "theirs" not in client.get("/v1/feeders").text + client.get("/").text
    faults_of(client.get(prices_of("theirs", "soon")), 422)


def test_the_metric_counts_a_feeder_until_tomorrow_is_secure(client, store):
    now = dt.datetime.now(dt.UTC)
    # A zone where it is about noon, so that no midnight falls within the test.
    place = {"owner": "", "timezone": f"Etc/GMT{now.hour - 12:+}"}
    counts = [metrics(client)["feederprice_feeders_lacking_tomorrow",]]
    for ahead, ending in [(0, "secure"), (1, "insecure"), (1, "secure")]:
        feeder_job(store, "watched", ending, day=now.date() + dt.timedelta(ahead), **place)
        counts.append(metrics(client)["feederprice_feeders_lacking_tomorrow",])
    assert [count - counts[0] for count in counts] == [0, 1, 1, 0]
