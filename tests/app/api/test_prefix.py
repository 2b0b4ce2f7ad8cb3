import re

import pytest
from pydantic import ValidationError

from app.api.settings import ApiSettings
from tests.app.api.harness import api_client, detail_of, finish_queued_jobs
from tests.cases import small_request

PREFIX = "/grid/prices"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    with api_client(folder, root_path=f"{PREFIX}/", api_keys="north:secret") as client:
        client.headers["Authorization"] = "Bearer secret"
        yield client


@pytest.mark.parametrize("arrives", ["", PREFIX], ids=["taken off", "passed on"])
def test_every_path_that_a_client_is_given_works_through_the_proxy(client, arrives):
    def through_proxy(path, method="GET", **options):
        assert path.startswith(f"{PREFIX}/"), path
        inner = arrives + path.removeprefix(PREFIX)
        return client.request(method, inner, **options).raise_for_status()

    paths = set()
    for name in ("a", "b"):
        job = through_proxy(f"{PREFIX}/v1/jobs", "POST", json=small_request(feeder=name))
        upload = through_proxy(f"{PREFIX}/v1/networks", "POST", json=small_request()["network"])
        paths |= {job.headers["Location"], upload.headers["Location"]}
    finish_queued_jobs(client.store)
    paths |= {path for name, path in job.json()["links"].items() if name != "cancel"}
    for route in ("jobs", "networks", "feeders"):
        page = through_proxy(f"{PREFIX}/v1/{route}?limit=1").json()
        paths.add(page["next"])
    paths.add(page["items"][0]["days"][0]["prices"])
    for route in ("/", "/?limit=1", "/docs"):
        html = through_proxy(PREFIX + route).text.replace("&amp;", "&")
        paths |= set(re.findall(r"""(?:href="|src="|url: ')(?!data:)([^"']+)""", html))
    assert f"{PREFIX}/openapi.json" in paths
    for path in paths:
        if not path.endswith("/report") or job.json()["id"] in path:
            through_proxy(path)
    assert through_proxy(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]


def test_the_same_routes_need_a_key_as_without_a_prefix(client):
    for start in ("", PREFIX):
        statuses = [
            client.get(start + route, headers={"Authorization": ""}).status_code
            for route in ("/healthz", "/docs", "/v1/jobs", "/", f"{PREFIX}x/healthz")
        ]
        assert statuses == [200, 200, 401, 401, 401]
    assert "Feeders" in client.get(PREFIX, follow_redirects=False).text
    assert client.put(f"{PREFIX}/v1/jobs").headers["Allow"] == "GET, POST"
    assert f"{PREFIX}/docs" in detail_of(client.get("/nothing"), 404)


@pytest.mark.parametrize("prefix", ["/v1", "/docs", "/a b", "/a/../b", "https://host/a", "/a//b"])
def test_a_prefix_that_could_not_work_is_refused(prefix):
    with pytest.raises(ValidationError):
        ApiSettings(root_path=prefix)
