"""A program written against a release keeps working. The recorded files are never edited."""

import re
from functools import cache
from pathlib import Path

import pytest

from tests.released.surface import REQUIRED, surface

RELEASES = [Path(__file__).with_name("surface-0.1.0.txt")]
current = cache(lambda: set(surface()))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return set(request.param.read_text("utf-8").splitlines())


def test_every_route_field_column_flag_setting_and_name_is_still_there(released):
    assert [line for line in sorted(released - current()) if not line.endswith(REQUIRED)] == []


def test_nothing_that_a_caller_could_leave_out_has_become_required(released):
    def is_part_of_something_released(line):
        place = line.removesuffix(REQUIRED)
        whole = re.sub(r"/[^/ ]+$| (query |header |path |argument )?\S+$", "", place)
        return f"{whole}: object" in released or any(
            old == whole or old.startswith(f"{whole} 2") for old in released
        )

    newly_required = [line for line in current() - released if line.endswith(REQUIRED)]
    assert [line for line in newly_required if is_part_of_something_released(line)] == []
