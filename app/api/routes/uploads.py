"""Weather and network files, uploaded once and then named in requests by their id."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api import views
from app.api.documents import UploadDocument, UploadList
from app.api.openapi import BODY_REFUSALS, TOO_COSTLY, UPLOAD_BODY, json_content
from app.api.parameters import PageChoice, from_query_twin, query_twin
from app.api.prefix import next_page, prefix_of
from app.api.problems import documented
from app.api.services import caller
from app.api.store_tasks import task
from app.api.uploaded_files import store_upload
from app.converters import converter
from app.store.records import UploadKind

NO_SUCH_UPLOAD = {404: "There is no such upload, or it is another key's."}

router = APIRouter(tags=["uploads"])


def _add_routes(path: str, kind: UploadKind, schema: str) -> None:
    options_model = converter(kind).options
    query_model = query_twin(options_model)

    @router.post(
        path,
        name=f"post_{kind}",
        status_code=201,
        openapi_extra=UPLOAD_BODY,
        responses=documented(BODY_REFUSALS),
    )
    async def post_upload(
        request: Request,
        response: Response,
        query: Annotated[query_model, Query()],  # type: ignore[valid-type]
    ) -> UploadDocument:
        """Read a file sent as the body, or several as multipart. Check the summary."""
        services, owner = caller(request)
        options = from_query_twin(options_model, query)
        async with services.bodies.receive(request, owner) as body:
            storing = task(store_upload, owner, kind, body, options, services.api_settings)
            # A file's size says little about how long it takes to read.
            upload = await services.aside(owner, storing, heavy=True)
        response.headers["Location"] = f"{prefix_of(request)}{path}/{upload.id}"
        return upload

    @router.get(path, name=f"list_{kind}", responses=documented({422: "A parameter is not valid."}))
    def list_uploads(request: Request, wanted: Annotated[PageChoice, Query()]) -> UploadList:
        """Your uploads, newest first."""
        services, owner = caller(request)
        page = services.store.uploads.page(owner, kind, **wanted.model_dump())
        return UploadList(
            items=[UploadDocument(**vars(upload)) for upload in page.items],
            next=next_page(request, wanted, page.next_cursor),
        )

    @router.get(
        path + "/{upload_id}",
        name=f"get_{kind}",
        responses=documented(NO_SUCH_UPLOAD | TOO_COSTLY) | json_content(schema),
    )
    async def get_upload(upload_id: str, request: Request) -> Response:
        """The upload in request form."""
        services, owner = caller(request)
        content = await services.aside(owner, task(views.upload, owner, kind, upload_id))
        return Response(content, media_type="application/json")

    @router.delete(
        path + "/{upload_id}",
        name=f"delete_{kind}",
        status_code=204,
        response_class=Response,
        responses=documented(NO_SUCH_UPLOAD),
    )
    def delete_upload(upload_id: str, request: Request) -> None:
        """Remove the upload. Jobs that named it keep their own copy."""
        services, owner = caller(request)
        services.store.uploads.delete(owner, kind, upload_id)


_add_routes("/v1/weather", "weather", "WeatherSeries")
_add_routes("/v1/networks", "network", "Network")
