from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import anyio
import pytest

from app.api.problems import ProblemError
from app.api.settings import ApiSettings
from app.api.shares import Shares
from tests.app.api.harness import api_client
from tests.cases import small_request

KEYS = "a:1,b:2,c:3,d:4"


@asynccontextmanager
async def busy(shares, tasks):
    """Tasks that never end, a letter each for its key and upper case if heavy; those that run."""
    running = []

    async def hold(letter):
        async with shares.turn(letter.lower(), letter.isupper()):
            running.append(letter)
            await anyio.sleep_forever()

    async with anyio.create_task_group() as group:
        for letter in tasks:
            group.start_soon(hold, letter)
            await anyio.wait_all_tasks_blocked()
        yield running
        group.cancel_scope.cancel()


@pytest.mark.parametrize(
    ("settings", "tasks", "started"),
    [
        ({}, "aaaaab", "aab"),
        ({}, "AAAAaBb", "AaBb"),
        ({}, "ABCDd", "ABCd"),
        ({"side_processes": 2}, "AAaab", "Ab"),
        ({"api_keys": "a:1,a:2"}, "AAAAaa", "AAAa"),
    ],
    ids=["half", "one heavy", "room for posts", "two processes", "a key alone"],
)
def test_no_key_takes_every_process(settings, tasks, started):
    async def scenario():
        async with busy(Shares(ApiSettings(**{"api_keys": KEYS} | settings)), tasks) as running:
            return "".join(running)

    assert anyio.run(scenario) == started


@pytest.mark.parametrize(
    ("limit", "tasks"), [({"max_waiting_tasks": 2}, "aaaa"), ({"side_process_time_s": 0.05}, "aa")]
)
def test_a_key_above_its_share_is_refused_by_name_and_others_go_on(limit, tasks):
    async def scenario():
        shares = Shares(ApiSettings(api_keys=KEYS, **limit))
        async with busy(shares, tasks):
            with pytest.raises(ProblemError, match=next(iter(limit)).upper()) as refusal:
                async with shares.turn("a", False):
                    pass
            async with shares.turn("b", True):
                pass
        async with busy(shares, "aa") as running:
            return refusal.value.status, running

    assert anyio.run(scenario) == (429, ["a", "a"])


def test_a_slow_upload_holds_up_only_the_same_keys_uploads_however_small(tmp_path):
    def post(key, route, body):
        headers = {"Authorization": f"Bearer {key}"}
        return client.post(f"/v1/{route}", json=body, headers=headers).status_code

    network = small_request()["network"]
    with api_client(tmp_path, api_keys="a:a,b:b") as client, ThreadPoolExecutor(1) as pool:
        shares = client.app.state.services._side_processes._shares
        with client.portal.wrap_async_context_manager(shares.turn("a", heavy=True)):
            waiting = pool.submit(post, "a", "networks", network)
            assert post("b", "networks", network) == 201
            assert [post(key, "jobs", small_request()) for key in "ab"] == [202, 202]
            assert not waiting.done()
        assert waiting.result() == 201
