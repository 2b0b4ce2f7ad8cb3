"""Events against other people's checks. `.ci/run` provides both; see docs/publishing.md."""

import json
import os
import subprocess
from pathlib import Path
from typing import get_args

import pytest
import yaml
from openapi_schema_validator import OAS30Validator, oas30_format_checker

from app.formats.publish import Version
from tests.app.formats.publish.test_openadr import EANS, LONG_NAMES, events
from tests.app.report.outcomes import add_excess_price, made_up_result, named_request

ON_3_0 = ("3.0", "gac-2.0")


def provided(variable, what):
    return os.environ.get(variable) or pytest.skip(f"set {variable} to {what}")


def varied_events(version):
    """A shared bus, a negative price and a day of 25 hours, without and with an excess price."""
    names = EANS if version.startswith("gac") else ("a", *LONG_NAMES)
    document = named_request(list(zip(names, "xxy", strict=False)))
    document |= {"day": "2026-10-25", "step_minutes": 15}
    for edits in ((), (add_excess_price,)):
        result = made_up_result(document, *edits)
        result.prices[0].price[0] = -0.005
        yield from events(result, version, "nodal_1-a", "NL-ABC" if version == "gac-2.0" else None)


@pytest.mark.parametrize(
    ("document", "schema"), [("3.0.1.yaml", "event"), ("3.1.0.yaml", "eventRequest")]
)
def test_events_conform_to_their_own_versions_schema_and_not_to_the_others(document, schema):
    folder = provided("OPENADR_SCHEMAS", f"a folder that holds the specification as {document}")
    components = yaml.safe_load(Path(folder, document).read_text("utf-8"))["components"]
    validator = OAS30Validator(
        {"$ref": f"#/components/schemas/{schema}", "components": components},
        format_checker=oas30_format_checker,
    )
    for version in get_args(Version):
        for event in varied_events(version):
            if (version in ON_3_0) == document.startswith("3.0"):
                validator.validate(event)
            else:
                assert not validator.is_valid(event)


def test_elaads_client_and_its_compliance_rules_take_the_events_unchanged():
    python = provided("OPENADR_CLIENT_PYTHON", "a Python with openadr3-client-gac-compliance")
    good = [(version, event) for version in get_args(Version) for event in varied_events(version)]
    priced = events(made_up_result(named_request([(EANS[0], "x")])))[0]
    bad = [("gac-2.2", priced), ("3.1", json.loads(json.dumps(priced).replace("CNY", "RMB")))]
    answer = subprocess.check_output(
        [python, "-I", Path(__file__).with_name("elaad_client.py")],
        input=json.dumps(good + bad),
        text=True,
    )
    *taken, with_prices, with_rmb = json.loads(answer)
    for (_, event), reread in zip(good, taken, strict=True):
        assert isinstance(reread, dict), reread
        assert {key: reread[key] for key in event} == event
    assert "exactly one payload" in with_prices and "ISO 4217" in with_rmb
