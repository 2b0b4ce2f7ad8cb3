"""The service as its clients see it: post a job, wait for it, fetch the result."""

import json
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import httpx

from app.cli.exits import CommandError
from models.faults import Fault, InputError
from models.schema.result import Progress, Result

POLL_S = 0.25
RETRY_S = 1.0
# Long enough to sit out a restart of the API or its database.
PATIENCE_S = 60.0
_PASSING_STATUSES = {502, 503, 504}
_BAD_INPUT_STATUSES = {400, 413, 422}


class Busy(CommandError):
    """The key has too much waiting. The same request may be accepted later."""


class OutOfReach(CommandError):
    """No other request would fare better."""


@contextmanager
def connect(url: str, key: str | None = None) -> Iterator["ServiceClient"]:
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL as error:
        raise InputError.single(f"--url is not a URL: {error}.") from error
    if address.scheme not in ("http", "https") or not address.host:
        raise InputError.single("--url needs a scheme and a host, as in http://127.0.0.1:8000.")
    key = (key or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise InputError.single("The API key may hold only printable ASCII characters.")
    with httpx.Client(
        base_url=address,
        headers={"Authorization": f"Bearer {key}"} if key else {},
        timeout=httpx.Timeout(180, connect=10),
        # A proxy named in the environment cannot reach this machine's loopback.
        trust_env=address.host not in ("127.0.0.1", "::1", "localhost"),
    ) as http:
        yield ServiceClient(http)


class ServiceClient:
    def __init__(self, http: httpx.Client) -> None:
        self._http = http
        self._address = str(http.base_url.copy_with(userinfo=b"")).rstrip("/")
        self._reached = False

    def post_job(self, document: object, idempotency_key: str | None = None) -> str:
        """Return the job's id. Thanks to the idempotency key, a retry makes no second job."""
        key = idempotency_key or str(uuid.uuid4())
        headers = {"Content-Type": "application/json", "Idempotency-Key": key}
        response = self._send("POST", "v1/jobs", content=json.dumps(document), headers=headers)
        job = _json_object(response)
        if "id" not in job:
            raise CommandError(f"{self._address} does not answer like a Feederprice service.")
        return str(job["id"])

    def wait_for_result(self, job_id: str, show: Callable[[Progress], None]) -> Result:
        while True:
            job = self._send("GET", f"v1/jobs/{job_id}").json()
            match job["status"]:
                case "succeeded":
                    response = self._send("GET", f"v1/jobs/{job_id}/result")
                    return Result.model_validate_json(response.content)
                case "failed":
                    raise _failure(job_id, job["error"])
                case "cancelled":
                    raise CommandError(f"Job {job_id} was cancelled.")
            show(Progress.model_validate(job["progress"] or {"stage": job["status"]}))
            time.sleep(POLL_S)

    def report_page(self, job_id: str) -> str:
        return self._send("GET", f"v1/jobs/{job_id}/report").text

    def _send(self, method: str, path: str, **options: Any) -> httpx.Response:
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                response = self._http.request(method, path, **options)
            except httpx.RequestError as error:
                # An address that has never answered is more likely mistyped than restarting.
                if not self._reached or time.monotonic() > deadline:
                    cause = str(error).rstrip(".") or type(error).__name__
                    raise OutOfReach(
                        f"Cannot reach {self._address}: {cause}. Is `feederprice serve` running?"
                    ) from error
            else:
                self._reached = True
                if response.is_success:
                    return response
                if response.status_code not in _PASSING_STATUSES or time.monotonic() > deadline:
                    raise self._refusal(response)
            time.sleep(RETRY_S)

    def _refusal(self, response: httpx.Response) -> Exception:
        problem = _json_object(response)
        if response.status_code in _BAD_INPUT_STATUSES and problem.get("errors"):
            return _input_error(problem["errors"])
        message = f"{self._address} answered {response.status_code} {response.reason_phrase}."
        if response.status_code == 401:
            return OutOfReach(f"{message} Give a valid key in FEEDERPRICE_API_KEY or --key.")
        if response.is_redirect:
            return CommandError(f"{message} It points to {response.headers.get('Location')}.")
        kinds = {429: Busy} | dict.fromkeys(_PASSING_STATUSES, OutOfReach)
        kind = kinds.get(response.status_code, CommandError)
        return kind(f"{message} {problem.get('detail', '')}".strip())


def _failure(job_id: str, error: dict[str, Any]) -> Exception:
    if error["code"] == "invalid_input" and error["errors"]:
        return _input_error(error["errors"])
    return CommandError(f"Job {job_id} failed. {error['detail']}")


def _input_error(faults: list[dict[str, str]]) -> InputError:
    return InputError(Fault(fault["pointer"], fault["detail"]) for fault in faults)


def _json_object(response: httpx.Response) -> dict[str, Any]:
    try:
        document = response.json()
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}
