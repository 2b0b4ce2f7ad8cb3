"""The API in this process, on a scratch database and with no worker."""

import functools
from contextlib import contextmanager

from fastapi.testclient import TestClient

from app.api.main import create_app
from app.api.settings import ApiSettings
from app.settings import Settings
from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request


def scratch_app(folder, **api_settings):
    settings = Settings(database_url=f"sqlite:///{folder / 'jobs.db'}", broker_url=None)
    app = create_app(settings, ApiSettings(**{"api_keys": ()} | api_settings))
    app.state.services.store.migrate()
    return app


@contextmanager
def api_client(folder, **api_settings):
    app = scratch_app(folder, **api_settings)
    with TestClient(app, base_url="http://localhost", raise_server_exceptions=False) as client:
        client.store = app.state.services.store
        yield client


@functools.cache
def small_outcome():
    return solve(read_request(small_request())[1]).outcome()


def post_job(client, request=None, **options):
    response = client.post("/v1/jobs", json=request or small_request(), **options)
    assert response.status_code == 202, response.text
    return response.json()


def finish_queued_jobs(store, outcome=None):
    """Play the worker, for jobs made from the small request."""
    while lease := store.leases.claim():
        assert store.leases.succeed(lease, outcome or small_outcome())


def faults_of(response, status):
    """Check that the response is a problem document; give its (pointer, sentence) pairs."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert problem["status"] == status
    assert problem["title"] and problem["detail"] and problem["errors"]
    assert "Traceback" not in response.text
    return [(fault["pointer"], fault["detail"]) for fault in problem["errors"]]


def detail_of(response, status):
    ((_, detail),) = faults_of(response, status)
    return detail
