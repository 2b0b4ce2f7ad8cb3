"""Query parameters as models."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, create_model

from models.faults import Fault, InputError
from models.schema.errors import validated


class QueryParameters(BaseModel):
    """An unknown parameter is refused, so that a mistyped filter never means "everything"."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class PageChoice(QueryParameters):
    limit: int = Field(50, ge=1, le=500, description="Items per page.")
    cursor: str | None = Field(None, description="As it stands in `next`.")


def query_twin(model: type[BaseModel]) -> type[QueryParameters]:
    """The fields of a model that takes JSON's types only, read from the text of a query."""
    fields: dict[str, Any] = {
        name: (field.annotation, Field(field.default, description=field.description))
        for name, field in model.model_fields.items()
    }
    return create_model(model.__name__, __base__=QueryParameters, **fields)


def from_query_twin(model: type[BaseModel], twin: QueryParameters) -> BaseModel:
    try:
        return validated(model, twin.model_dump(exclude_defaults=True))
    except InputError as error:
        faults = (Fault("", f"In the query: {fault.detail}") for fault in error.faults)
        raise InputError(faults) from None
