import anyio
import pytest
from starlette.requests import Request

from app.api import body
from app.api.body import BODIES_IN_MEMORY, BodyReceiver
from app.api.problems import ProblemError
from app.api.settings import MIB, ApiSettings


def request_of(*chunks, then_stalls=False):
    pending = list(chunks)

    async def receive():
        if not pending:
            await anyio.sleep_forever()
        chunk = pending.pop(0)
        return {"type": "http.request", "body": chunk, "more_body": then_stalls or bool(pending)}

    return Request({"type": "http", "headers": []}, receive)


def test_large_bodies_share_a_budget_that_small_ones_ignore():
    receiver = BodyReceiver(ApiSettings(max_body_bytes=2 * MIB))

    async def hold(count, then):
        async with receiver.receive(request_of(bytes(MIB), bytes(MIB))):
            return await (hold(count - 1, then) if count > 1 else then())

    async def size_read(content):
        async with receiver.receive(request_of(content)) as received:
            return len(received.content)

    async def scenario():
        with pytest.raises(ProblemError) as refusal:
            await hold(BODIES_IN_MEMORY, lambda: size_read(bytes(2 * MIB)))
        assert refusal.value.status == 503 and "Retry-After" in refusal.value.headers
        assert await hold(BODIES_IN_MEMORY, lambda: size_read(b"{}")) == 2
        assert await hold(BODIES_IN_MEMORY - 1, lambda: size_read(bytes(2 * MIB))) == 2 * MIB

    anyio.run(scenario)


def test_a_body_that_stops_arriving_is_given_up(monkeypatch):
    monkeypatch.setattr(body, "LONGEST_SILENCE_S", 0.01)

    async def scenario():
        async with BodyReceiver(ApiSettings()).receive(request_of(b"{", then_stalls=True)):
            pass

    with pytest.raises(ProblemError) as refusal:
        anyio.run(scenario)
    assert refusal.value.status == 408


def test_one_key_holds_half_the_budget_at_most():
    receiver = BodyReceiver(ApiSettings(max_body_bytes=2 * MIB, api_keys="a:1,b:2"))

    async def hold(owner, *others):
        async with receiver.receive(request_of(bytes(2 * MIB)), owner):
            return await hold(*others) if others else "all held"

    assert anyio.run(hold, *"aabb") == "all held"
    with pytest.raises(ProblemError, match="its share") as refusal:
        anyio.run(hold, *"aaa")
    assert refusal.value.status == 429
