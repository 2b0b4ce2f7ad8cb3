"""Who may use a side process next. No key, and no kind of slow work, can take them all."""

import contextlib
import functools
from collections import Counter, defaultdict
from collections.abc import AsyncIterator

import anyio

from app.api.problems import RETRY_AFTER, ProblemError
from app.api.settings import ApiSettings


class _Places:
    """First come, first served. Heavy tasks leave one place free for everyday posts."""

    def __init__(self, count: int) -> None:
        self._all = anyio.Semaphore(count)
        self._for_heavy = anyio.Semaphore(max(1, count - 1))

    @contextlib.asynccontextmanager
    async def take(self, heavy: bool) -> AsyncIterator[None]:
        async with self._for_heavy if heavy else contextlib.nullcontext(), self._all:
            yield


class Shares:
    """A task first waits within its key's share, so a batch is never ahead of another key."""

    def __init__(self, settings: ApiSettings) -> None:
        self._settings = settings
        self._processes = _Places(settings.side_processes)
        share = functools.partial(_Places, settings.key_share(settings.side_processes))
        self._shares: dict[str, _Places] = defaultdict(share)
        self._waiting: Counter[str] = Counter()

    @contextlib.asynccontextmanager
    async def turn(self, owner: str, heavy: bool) -> AsyncIterator[None]:
        if self._waiting[owner] >= self._settings.max_waiting_tasks:
            raise self._refusal("more tasks would wait", "max_waiting_tasks")
        async with contextlib.AsyncExitStack() as held:
            self._waiting[owner] += 1
            try:
                with anyio.fail_after(self._settings.side_process_time_s):
                    await held.enter_async_context(self._shares[owner].take(heavy))
            except TimeoutError:
                raise self._refusal("this has waited more seconds", "side_process_time_s") from None
            finally:
                self._waiting[owner] -= 1
            await held.enter_async_context(self._processes.take(heavy))
            yield

    def _refusal(self, what: str, limit: str) -> ProblemError:
        return ProblemError(
            429,
            f"This key's earlier requests fill its share of the side processes, and {what} than "
            f"{self._settings.name_limit(limit)}. Send fewer at once.",
            RETRY_AFTER,
        )
