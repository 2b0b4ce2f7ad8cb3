"""What the routes work with."""

import functools
from collections.abc import Callable
from typing import TypeVar

from starlette.requests import Request

from app.api.body import BodyReceiver
from app.api.polls import Polls
from app.api.settings import ApiSettings
from app.api.side_processes import SideProcesses
from app.api.store_tasks import with_own_store
from app.settings import Settings
from app.store import Store
from app.wakeup import Wakeup

T = TypeVar("T")


class Services:
    def __init__(self, settings: Settings, api_settings: ApiSettings) -> None:
        self.api_settings = api_settings
        self.store = Store(settings)
        self.wakeup = Wakeup(settings)
        self.bodies = BodyReceiver(api_settings)
        self.polls = Polls(self.store.jobs)
        self._settings = settings
        self._side_processes = SideProcesses(api_settings)

    async def aside(self, owner: str, task: Callable[[Store], T], heavy: bool = False) -> T:
        """Run `task` in a side process, on that process's own connections to the database."""
        with_store = functools.partial(with_own_store, self._settings, task)
        return await self._side_processes.run(with_store, heavy, owner)

    def close(self) -> None:
        self.wakeup.close()
        self.store.close()


def caller(request: Request) -> tuple[Services, str]:
    """The services and the request's owner. As a FastAPI dependency this would slow each poll."""
    return request.app.state.services, request.state.owner
