import json

import pytest

from app.cli.delivery import Delivery
from app.formats.publish import OpenAdrOptions
from models.faults import InputError
from tests.app.report.outcomes import made_up_result, named_request


def test_events_that_a_server_may_refuse_are_written_with_a_warning(tmp_path, capfd):
    events = tmp_path / "events.json"
    result = made_up_result(named_request([("Depot 1", "x")]))
    Delivery(None, None, None, events, OpenAdrOptions()).deliver(result, str)
    assert json.loads(events.read_bytes())[0]["targets"] == ["Depot 1"]
    assert "warning: The openleadr-rs server refuses events for 'Depot 1'" in capfd.readouterr().err


def test_refused_events_cost_neither_the_other_files_nor_the_summary(tmp_path, capfd):
    report = tmp_path / "report.html"
    delivery = Delivery(None, report, None, tmp_path / "events.json", OpenAdrOptions("gac-2.2"))
    with pytest.raises(InputError, match="18 digits"):
        delivery.deliver(made_up_result(), lambda: "page")
    assert list(tmp_path.iterdir()) == [report]
    assert "SECURE" in capfd.readouterr().out
