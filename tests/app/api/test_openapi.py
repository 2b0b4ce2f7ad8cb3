"""The OpenAPI document is true: its example runs, and Schemathesis finds no surprise."""

import os
import re
from contextlib import closing, nullcontext, suppress
from unittest import SkipTest

import httpx
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from openapi_schema_validator import OAS31Validator
from schemathesis.specs.openapi import checks

from app.scratch_service import scratch_service
from app.settings import Settings
from app.store import Store
from tests.app.api.harness import finish_queued_jobs, post_job

KEY = {"Authorization": "Bearer secret"}
EXAMPLES = int(os.environ.get("TEST_FUZZ_EXAMPLES", 4))
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def test_the_example_in_the_docs_fits_its_schema_and_is_accepted(client):
    document = client.get("/openapi.json").json()
    body = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
    validator = OAS31Validator(body["schema"] | {"components": document["components"]})
    validator.validate(body["example"])
    validator.validate(body["example"] | {"network": {"id": "an upload", "min_voltage_pu": 0.9}})
    assert not validator.is_valid(body["example"] | {"stations": [{}]})
    client.post(post_job(client, body["example"])["links"]["cancel"]).raise_for_status()


def test_the_docs_page_loads_only_the_services_own_files(client):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert addresses and all(address.startswith("/docs/") for address in addresses)
    assert all(client.get(address).status_code == 200 for address in addresses)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A real service's URL, and the id of a finished job on it."""
    database_url = f"sqlite:///{tmp_path_factory.mktemp('served') / 'jobs.db'}"
    with (
        scratch_service(database_url=database_url, workers="0", api_keys="fuzz:secret") as url,
        httpx.Client(base_url=url, headers=KEY, timeout=120, trust_env=False) as http,
        closing(Store(Settings(database_url=database_url))) as store,
    ):
        job_id = post_job(http)["id"]
        finish_queued_jobs(store)
        # With a lease of an hour, /readyz has no cause for its documented 503.
        with closing(Store(Settings(database_url=database_url, lease_s=3600))) as patient:
            patient.health.announce_worker("stand-in", "here")
        yield url, job_id


def test_no_server_error_and_no_schema_mismatch(served):
    url, job_id = served
    schema = schemathesis.openapi.from_url(f"{url}/openapi.json")
    for operation in schema.get_all_operations():
        for mode in schemathesis.GenerationMode:
            # An operation without parameters has no invalid requests.
            with suppress(Unsatisfiable, SkipTest) if mode.is_negative else nullcontext():
                try_cases(operation.ok().as_strategy(generation_mode=mode), job_id)


def try_cases(cases, job_id):
    @given(cases)
    @settings(
        derandomize=True,
        max_examples=EXAMPLES,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    def try_case(case):
        case.call_and_validate(headers=KEY, checks=CHECKS)
        # Generated ids only ever meet 404.
        if "job_id" in (case.path_parameters or {}) and case.operation.method != "delete":
            case.path_parameters["job_id"] = job_id
            case.call_and_validate(headers=KEY, checks=CHECKS)

    try_case()


def test_a_wrong_method_is_told_all_the_right_ones(client):
    paths = client.get("/openapi.json").json()["paths"]
    for path, operations in paths.items():
        response = client.patch(re.sub(r"{\w+}", "x", path))
        assert response.status_code == 405
        assert set(response.headers["Allow"].lower().split(", ")) == set(operations), path
    assert client.post("/docs/static/favicon.png").headers["Allow"] == "GET, HEAD"
