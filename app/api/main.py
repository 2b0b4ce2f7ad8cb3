"""The application, put together."""

import asyncio
import functools
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api import intake, openapi
from app.api.access import DOCS_FILES, NO_KEY_OWNER, AccessMiddleware
from app.api.errors import add_error_handlers
from app.api.prefix import PrefixMiddleware
from app.api.routes import feeders, jobs, operations, pages, results, uploads
from app.api.services import Services
from app.api.settings import ApiSettings
from app.settings import Settings

DESCRIPTION = """\
Post weather, a feeder and its charging stations to `/v1/jobs`, poll the job, and fetch the day's \
price per bus. The example under `POST /v1/jobs` runs as it stands.

Power is in kW, energy in kWh, and prices are per kWh. Errors are RFC 9457 problem documents.
"""


def create_app(settings: Settings, api_settings: ApiSettings | None = None) -> FastAPI:
    api_settings = api_settings or ApiSettings()
    # /docs loads nothing from other sites: control rooms are often offline.
    app = FastAPIOffline(
        title="Feederprice",
        version=version("feederprice"),
        description=DESCRIPTION,
        redoc_url=None,
        static_url=DOCS_FILES,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        lifespan=_lifespan,
    )
    app.state.services = Services(settings, api_settings)
    app.add_middleware(AccessMiddleware, settings=api_settings)
    if api_settings.root_path:
        app.add_middleware(PrefixMiddleware, prefix=api_settings.root_path)
    add_error_handlers(app)
    for topic in (jobs, results, feeders, uploads, pages, operations):
        app.include_router(topic.router)

    inferred = app.openapi

    @functools.cache
    def document() -> dict[str, Any]:
        openapi.complete(inferred(), with_keys=bool(api_settings.api_keys))
        return inferred()

    app.openapi = document  # type: ignore[method-assign]
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    with closing(app.state.services) as services:
        # Once the service answers at all, a post does not wait for a side process's imports.
        # With several keys, neither does one that arrives during another key's slow upload.
        owners = list({key.name for key in services.api_settings.api_keys})[:2] or [NO_KEY_OWNER]
        await asyncio.gather(*(services.aside(owner, intake.warm_up) for owner in owners))
        yield
