"""The parts of the OpenAPI document that FastAPI cannot infer, as the routes read raw bodies."""

from typing import Any

from pydantic import BaseModel, ConfigDict
from pydantic.json_schema import models_json_schema

from app.api.access import PUBLIC_PATHS
from app.api.problems import ProblemDocument, documented
from app.example import example_request
from models.schema import Request

SCHEMAS = "#/components/schemas/"

NO_SUCH_JOB = {404: "There is no such job, or it is another key's."}
NO_RESULT = {409: "The job has not succeeded."}
_SHARE_USED = {429: "This key has too many requests waiting. Try again after Retry-After."}
TOO_COSTLY = _SHARE_USED | {413: "Preparing the answer passes a limit, which is named."}
BODY_REFUSALS = _SHARE_USED | {
    400: "The body's compression or multipart framing is broken.",
    408: "The body stopped arriving.",
    413: "The body, the work of reading it, or the key's storage passes a limit, which is named.",
    415: "The Content-Encoding is neither gzip nor deflate.",
    422: "The input has faults, which are all listed.",
}
JOB_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"$ref": f"{SCHEMAS}Request"}}},
    }
}
_FILE = {"type": "string", "format": "binary"}
UPLOAD_BODY = {
    "requestBody": {
        "required": True,
        "content": {
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "required": ["files"],
                    "properties": {"files": {"type": "array", "items": _FILE, "minItems": 1}},
                }
            },
            "application/octet-stream": {"schema": _FILE},
        },
    }
}


class UploadReference(BaseModel):
    """Stands for an upload. Fields beside `id` override the stored ones."""

    model_config = ConfigDict(extra="allow")

    id: str


def json_content(schema: str) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI `responses` of a route that sends a part of a request."""
    return {200: {"content": {"application/json": {"schema": {"$ref": SCHEMAS + schema}}}}}


def complete(document: dict[str, Any], with_keys: bool) -> None:
    _add_schemas(document["components"]["schemas"])
    job_body = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]
    job_body["application/json"]["example"] = example_request()
    if with_keys:
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            _add_common_refusals(path, operation, with_keys)


def _add_schemas(schemas: dict[str, Any]) -> None:
    _, added = models_json_schema(
        [(Request, "validation"), (UploadReference, "validation"), (ProblemDocument, "validation")],
        ref_template=SCHEMAS + "{model}",
    )
    schemas |= added["$defs"]
    for model, field in (("Weather", "history"), ("Weather", "forecast"), ("Request", "network")):
        place = schemas[model]["properties"][field]
        forms = place.pop("anyOf", None) or [{"$ref": place.pop("$ref")}]
        place["anyOf"] = [*forms, {"$ref": f"{SCHEMAS}UploadReference"}]
    # FastAPI's own form of 422, which this service never sends.
    schemas.pop("HTTPValidationError", None)
    schemas.pop("ValidationError", None)


def _add_common_refusals(path: str, operation: dict[str, Any], with_keys: bool) -> None:
    refusals = {403: "A foreign web page made the request, or the host name is not allowed."}
    if with_keys and path not in PUBLIC_PATHS:
        operation["security"] = [{"key": []}]
        refusals[401] = "The API key is missing or not known."
    if path != "/healthz":
        refusals[503] = "Something the service needs is away. Try again after Retry-After."
    responses = operation["responses"]
    if "application/json" in responses.get("422", {}).get("content", ()):
        del responses["422"]
    responses |= {str(status): response for status, response in documented(refusals).items()}
    operation["responses"] = dict(sorted(responses.items()))
