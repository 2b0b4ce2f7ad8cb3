import json
import re
import socket

import httpx
import pytest

from app.cli import client
from app.cli.batch import Batch
from app.cli.client import ServiceClient
from app.cli.exits import CommandError
from app.scratch_service import scratch_service
from tests.app.cli.command import feederprice, saved
from tests.app.store.samples import sample_outcome
from tests.cases import small_request
from tests.service import tiny_request


@pytest.fixture(scope="module")
def url():
    with scratch_service(api_keys="north:secret", workers="1") as url:
        yield url


def test_submit_gives_the_prices_of_solve(capfd, tmp_path, url, monkeypatch):
    monkeypatch.setenv("FEEDERPRICE_API_KEY", "secret")
    request, report = saved(tmp_path, small_request()), tmp_path / "report.html"
    remote = feederprice(capfd, "submit", request, "--url", url, "-o", "-", "--report", report)
    local = feederprice(capfd, "solve", request, "-o", "-")
    assert remote.code == 0, remote.err
    assert json.loads(remote.out)["prices"] == json.loads(local.out)["prices"]
    assert "depot" in report.read_text("utf-8")


def test_the_services_faults_read_like_those_of_solve(capfd, tmp_path, url):
    request = saved(tmp_path, small_request(currency="euro", stations=[]))
    remote = feederprice(capfd, "submit", request, "--url", url, "--key", "secret")
    assert remote.code == 2
    assert remote == feederprice(capfd, "solve", request)


def test_a_wrong_key_is_explained(capfd, tmp_path, url):
    ended = feederprice(capfd, "submit", saved(tmp_path, {}), "--url", url, "--key", "mistyped")
    assert ended.code == 1 and "FEEDERPRICE_API_KEY" in ended.err and "mistyped" not in ended.err


def test_an_unreachable_server_is_named(capfd, tmp_path):
    with socket.socket() as reserved:  # Bound but not listening, so nobody else can be there.
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        ended = feederprice(capfd, "submit", saved(tmp_path, {}), "--url", url)
    assert ended.code == 1 and f"Cannot reach {url}" in ended.err


def test_a_url_without_a_scheme_is_bad_input(capfd, tmp_path):
    ended = feederprice(capfd, "submit", saved(tmp_path, {}), "--url", "prices")
    assert ended.code == 2 and "scheme" in ended.err


@pytest.fixture
def scripted(monkeypatch):
    """A client whose service gives these answers in turn, and the requests that it got."""
    monkeypatch.setattr(client, "RETRY_S", 0)

    def build(*answers):
        requests, remaining = [], iter(answers)

        def answer(request):
            requests.append(request)
            if isinstance(scheduled := next(remaining), Exception):
                raise scheduled
            return scheduled

        transport = httpx.MockTransport(answer)
        return ServiceClient(httpx.Client(base_url="http://mock", transport=transport)), requests

    return build


def test_a_post_is_retried_under_one_idempotency_key(scripted):
    accepted = httpx.Response(202, json={"id": "j"})
    service, requests = scripted(httpx.Response(503), httpx.ReadError("reset"), accepted)
    assert service.post_job({}) == "j"
    assert len(requests) == 3 and len({r.headers["Idempotency-Key"] for r in requests}) == 1


def test_a_lasting_outage_ends_the_wait(scripted, monkeypatch):
    monkeypatch.setattr(client, "PATIENCE_S", -1)
    service, _ = scripted(httpx.Response(503, json={"detail": "The database is unavailable."}))
    with pytest.raises(CommandError, match=r"503.*The database is unavailable"):
        service.wait_for_result("j", print)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ({"status": "cancelled"}, "was cancelled"),
        ({"status": "failed", "error": {"code": "crashed", "detail": "Thrice."}}, "failed. Thrice"),
    ],
)
def test_a_job_without_a_result_says_why(scripted, job, message):
    service, _ = scripted(httpx.Response(200, json=job))
    with pytest.raises(CommandError, match=message):
        service.wait_for_result("j", print)


def test_another_kind_of_server_is_recognised(scripted):
    service, _ = scripted(httpx.Response(200, html="<h1>Welcome</h1>"))
    with pytest.raises(CommandError, match="does not answer like a Feederprice service"):
        service.post_job({})


def test_several_requests_get_a_line_each_and_the_worst_code(capfd, tmp_path, url):
    insecure = tiny_request()
    insecure["network"]["min_voltage_pu"] = 0.999
    paths = {}
    for name, request in {"good": tiny_request(), "weak": insecure, "bad": {"day": 1}}.items():
        paths[name] = tmp_path / f"{name}.json"
        paths[name].write_text(json.dumps(request))

    def submit(*names):
        chosen = [paths.get(name, name) for name in names]
        ended = feederprice(capfd, "submit", *chosen, "--url", url, "--key", "secret")
        return ended.code, [line.split(": ")[1].split(",")[0] for line in ended.out.splitlines()]

    assert submit("good", "good") == (0, ["SECURE", "SECURE"])
    assert submit("weak", "good") == (3, ["NOT SECURE", "SECURE"])
    assert submit("bad", "absent", "weak") == (2, ["REFUSED", "REFUSED", "NOT SECURE"])
    assert submit("good", "good", "--csv", str(tmp_path / "one.csv")) == (2, [])


def test_a_batch_longer_than_the_queue_waits_for_room(capfd, tmp_path, scripted):
    def ended(job_id):
        result = httpx.Response(200, content=sample_outcome().result.model_dump_json())
        accepted = httpx.Response(202, json={"id": job_id})
        return accepted, httpx.Response(200, json={"status": "succeeded"}), result

    (accepted, *rest), full = ended("first"), httpx.Response(429)
    service, _ = scripted(accepted, full, *rest, full, *ended("second"))
    assert Batch(service).run([saved(tmp_path, {})] * 2) == 0
    assert re.findall(r"SECURE.*job (\w+)", capfd.readouterr().out) == ["first", "second"]


def test_a_batch_asks_a_lost_service_only_once(capfd, tmp_path, scripted):
    service, requests = scripted(httpx.ConnectError("refused"))
    assert Batch(service).run([saved(tmp_path, {})] * 3) == 1
    assert (len(requests), capfd.readouterr().out.count("FAILED, Cannot reach")) == (1, 3)
