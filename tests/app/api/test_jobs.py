import gzip
import json
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from models.problem.prepare import read_request
from tests.app.api.harness import detail_of, faults_of, post_job
from tests.cases import small_request

SMALL = json.dumps(small_request())


def test_a_post_queues_a_job_at_its_location(client):
    response = client.post("/v1/jobs", json=small_request())
    job = response.json()
    assert response.status_code == 202
    assert response.headers["Location"] == job["links"]["self"] == f"/v1/jobs/{job['id']}"
    assert (job["status"], job["attempts"], job["day"]) == ("queued", 0, "2027-01-14")
    assert client.get(response.headers["Location"]).json() == job


def test_the_stored_request_has_its_defaults_and_is_the_same_problem(client):
    stored = client.get(post_job(client)["links"]["request"]).json()
    assert stored["solver"]["time_limit_s"] == 120
    (posted, problem), (again, same) = read_request(small_request()), read_request(stored)
    assert again.model_dump() == posted.model_dump()
    np.testing.assert_array_equal(same.demand_kw, problem.demand_kw)


@pytest.mark.parametrize(
    ("content", "headers"),
    [
        (SMALL.encode(), {}),
        (SMALL.encode(), {"Content-Type": "application/x-www-form-urlencoded"}),  # curl -d
        (SMALL.encode("utf-8-sig"), {"Content-Type": "application/json"}),
        (SMALL.encode("utf-16"), {"Content-Type": "application/json"}),
        (gzip.compress(SMALL.encode()), {"Content-Encoding": "gzip"}),
        (zlib.compress(SMALL.encode()), {"Content-Encoding": "deflate"}),
    ],
    ids=["untyped", "form", "bom", "utf-16", "gzip", "deflate"],
)
def test_json_is_read_however_it_is_packed(client, content, headers):
    assert client.post("/v1/jobs", content=content, headers=headers).status_code == 202


def test_every_fault_is_listed_with_its_place(client):
    request = small_request(stepminutes=15)
    request["stations"][1]["bus"] = "99"
    request["tariff"]["floor"] = [0.2] * 23
    faults = dict(faults_of(client.post("/v1/jobs", json=request), 422))
    assert set(faults) == {"/stepminutes", "/stations/1/bus", "/tariff/floor"}
    assert "99" in faults["/stations/1/bus"]


@pytest.mark.parametrize(
    "content",
    [b"", b"{", b"[]", b"null", b"\xff\xfe\xfd", b'{"\\ud800": 1}', b"1" * 5000, b'{"day": NaN}'],
    ids=lambda content: repr(content[:12]),
)
def test_a_malformed_body_is_the_callers_fault(client, content):
    assert faults_of(client.post("/v1/jobs", content=content), 422)


def test_broken_compression_is_named(client):
    packed = gzip.compress(SMALL.encode())
    response = client.post("/v1/jobs", content=packed[:-20], headers={"Content-Encoding": "gzip"})
    assert "gzip" in detail_of(response, 400)
    response = client.post("/v1/jobs", content=packed, headers={"Content-Encoding": "br"})
    assert "'br'" in detail_of(response, 415)


def test_a_file_named_in_a_request_is_not_opened(client, tmp_path):
    path = tmp_path / "network.json"
    path.write_text(json.dumps(small_request()["network"]))
    response = client.post("/v1/jobs", json=small_request(network={"file": str(path)}))
    ((pointer, detail),) = faults_of(response, 422)
    assert pointer == "/network" and "command line only" in detail


def test_concurrent_posts_with_one_key_make_one_job(client):
    request, headers = small_request(day="2027-02-01"), {"Idempotency-Key": "concurrent"}
    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(lambda _: post_job(client, request, headers=headers)["id"], range(6)))
    assert {job["id"] for job in client.get("/v1/jobs?day=2027-02-01").json()["items"]} == ids
    assert len(ids) == 1


def test_a_key_matches_the_same_json_and_refuses_another(client):
    headers = {"Idempotency-Key": "once"}
    job = post_job(client, headers=headers)
    respelled = json.dumps(small_request(), indent=2, sort_keys=True)
    assert client.post("/v1/jobs", content=respelled, headers=headers).json()["id"] == job["id"]
    other = client.post("/v1/jobs", json=small_request(day="2027-01-15"), headers=headers)
    assert job["id"] in detail_of(other, 422)


def test_a_refused_post_does_not_use_up_its_key(client):
    headers = {"Idempotency-Key": "after-a-fault"}
    faults_of(client.post("/v1/jobs", json=small_request(day="never"), headers=headers), 422)
    post_job(client, headers=headers)


def test_pages_run_newest_first_and_keep_their_filter(client):
    ids = [post_job(client, small_request(day="2027-03-01"))["id"] for _ in range(5)]
    post_job(client)
    client.post(f"/v1/jobs/{ids[1]}/cancel")
    seen, path = [], "/v1/jobs?day=2027-03-01&status=queued&limit=3"
    while path:
        page = client.get(path).json()
        seen.append([job["id"] for job in page["items"]])
        path = page["next"]
    assert seen == [[ids[4], ids[3], ids[2]], [ids[0]]]


@pytest.mark.parametrize(
    "query", ["status=done", "day=soon", "limit=0", "cursor=x", "state=queued"]
)
def test_a_bad_parameter_is_refused_by_name(client, query):
    assert query.partition("=")[0] in detail_of(client.get(f"/v1/jobs?{query}"), 422)


def test_a_job_is_cancelled_before_it_is_deleted(client):
    links = post_job(client)["links"]
    assert "cancel" in detail_of(client.delete(links["self"]), 409)
    assert client.post(links["cancel"]).json()["status"] == "cancelled"
    assert "cancelled" in detail_of(client.get(links["result"]), 409)
    assert client.delete(links["self"]).status_code == 204
    faults_of(client.get(links["self"]), 404)


def test_a_finished_job_cannot_be_cancelled(client, finished_job):
    assert "succeeded" in detail_of(client.post(finished_job["links"]["cancel"]), 409)


def test_an_unknown_route_or_method_gets_a_problem_document(client):
    assert "/v2/jobs" in detail_of(client.get("/v2/jobs"), 404)
    assert "PUT" in detail_of(client.put("/v1/jobs"), 405)
