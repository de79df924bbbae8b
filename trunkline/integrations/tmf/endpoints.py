"""What all the Forum's endpoints share: reading, the count headers, bodies and errors."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import UTC
from typing import Annotated, Any, ClassVar, cast

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from pydantic import AfterValidator, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel
from rest_framework.permissions import SAFE_METHODS
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.core.schemas import Moment, Paragraph, Schema, Text
from trunkline.integrations.tmf.queries import Filter, ForumQuery, unsupported, values_at
from trunkline.integrations.tmf.values import as_json, party_id
from trunkline.orders.plans import Json
from trunkline.web.api.errors import ERROR_SHAPES
from trunkline.web.api.json import ExactJSONParser
from trunkline.web.api.views import Endpoint

_HTTP_STATUS = {422: 400}


def forum_error(status: int, body: Any) -> Json:
    error = body["error"]
    return {"code": error["code"], "reason": error["message"], "status": str(status)}


ERROR_SHAPES["tmf-api"] = forum_error


class MergePatchParser(ExactJSONParser):
    media_type = "application/merge-patch+json"


class WrittenJSON(BaseRenderer):
    """Answers come as text, so that one which is kept for an Idempotency-Key keeps its digits."""

    media_type = "application/json"

    def render(self, data: str | None, *args: Any, **kwargs: Any) -> bytes:
        return (data or "").encode()


class ForumEndpoint(Endpoint):
    schema = None
    permission: ClassVar[str] = Permission.VIEW
    parser_classes = (ExactJSONParser, MergePatchParser)
    renderer_classes = (WrittenJSON,)

    def handle_exception(self, error: Exception) -> Response:
        response = super().handle_exception(error)
        response.status_code = _HTTP_STATUS.get(response.status_code, response.status_code)
        response.data = as_json(forum_error(response.status_code, response.data))
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in SAFE_METHODS and (
            extra := request.query_params.keys() - {"fields"}
        ):
            raise unsupported(min(extra), ["fields"])


class ForumResource:
    """One kind of the Forum's resources, as one reader sees them.

    `attributes` are those that `fields` can choose, and `filters` those that a list can go by.
    """

    api: ClassVar[str]
    name: ClassVar[str]
    attributes: ClassVar[Sequence[str]]
    filters: ClassVar[Collection[str]]

    def page(self, user: User, query: ForumQuery) -> tuple[int, list[Json]]:
        """How many match, and those that were asked for."""
        raise NotImplementedError

    def one(self, user: User, key: str) -> Json:
        raise NotImplementedError


class StoredResource(ForumResource):
    """Each is a row of the database."""

    filters: ClassVar[Mapping[str, Filter]]

    def visible(self, user: User) -> QuerySet[Any]:
        raise NotImplementedError

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """Those that the Forum knows of, with what `filters` and `shown` read."""
        return rows

    def shown(self, records: list[Any]) -> list[Json]:
        raise NotImplementedError

    def page(self, user: User, query: ForumQuery) -> tuple[int, list[Json]]:
        matching = (self.filters[each.attribute].matching(each) for each in query.conditions)
        rows = self.prepared(self.visible(user)).filter(*matching).order_by("pk")
        return rows.count(), self.shown(list(rows[query.offset : query.offset + query.limit]))

    def record(self, user: User, key: str) -> Any:
        by_id = self.filters["id"]
        return get_object_or_404(self.prepared(self.visible(user)), **{by_id.path: by_id.read(key)})

    def one(self, user: User, key: str) -> Json:
        return self.shown([self.record(user, key)])[0]


class ListedResource(ForumResource):
    """All are worked out at once, as the catalogue's are."""

    def every(self, user: User) -> Iterable[Json]:
        raise NotImplementedError

    def page(self, user: User, query: ForumQuery) -> tuple[int, list[Json]]:
        found = list(self.every(user))
        for each in query.conditions:
            if each.comparison != "exact":
                raise unsupported(each.parameter, [each.attribute], each.parameter)
            path, wanted = each.attribute.split("."), set(each.values)
            found = [resource for resource in found if wanted & set(values_at(resource, path))]
        return len(found), found[query.offset : query.offset + query.limit]

    def one(self, user: User, key: str) -> Json:
        for resource in self.every(user):
            if resource["id"] == key:
                return resource
        raise Http404


class ResourceEndpoint(ForumEndpoint):
    resource: Any = None

    def query(self, filters: Collection[str] = ()) -> ForumQuery:
        query = ForumQuery.read(cast(Any, self.request).query_params)
        query.require_known(self.resource.attributes, filters)
        return query

    def answer(self, key: str, status: int = 200) -> Response:
        found = self.resource.one(self.user, key)
        headers = {"Location": found["href"]} if status == 201 else {}
        return Response(as_json(self.query().selected(found)), status, headers=headers)


class ResourceList(ResourceEndpoint):
    def get(self, request: Request) -> Response:
        query = self.query(self.resource.filters)
        count, found = self.resource.page(self.user, query)
        headers = {"X-Total-Count": str(count), "X-Result-Count": str(len(found))}
        return Response(as_json([query.selected(each) for each in found]), headers=headers)


class ResourceDetail(ResourceEndpoint):
    def get(self, request: Request, key: str) -> Response:
        return self.answer(key)


class ForumBody(Schema):
    """A part of a request. An attribute that it does not name is refused, and never passed by."""

    model_config = ConfigDict(alias_generator=to_camel)

    @model_validator(mode="before")
    @classmethod
    def _only_what_is_supported(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        # These only say which of the Forum's classes it is.
        meant = {
            n: v for n, v in given.items() if n not in ("@type", "@baseType", "@schemaLocation")
        }
        known = [str(field.alias) for field in cls.model_fields.values()]
        if unknown := meant.keys() - set(known):
            raise ValueError(unsupported(", ".join(sorted(unknown)), known).message)
        return meant

    def labels(self, *names: str) -> dict[str, str]:
        """Those of these attributes that were given, to keep as the customer's own."""
        given = self.model_dump(mode="json", by_alias=True, include=set(names), exclude_unset=True)
        return {name: value for name, value in given.items() if value is not None}


# The Forum's times have an offset.
ForumTime = Annotated[
    Moment, AfterValidator(lambda at: at if at.tzinfo else at.replace(tzinfo=UTC))
]


class Reference(ForumBody):
    id: Text
    href: str = ""
    name: str = ""
    role: str = ""
    referred_type: str = Field("", alias="@referredType")


class GivenNote(ForumBody):
    """Its author is the token's user, and its date is now."""

    text: Paragraph
    id: Text = ""
    author: Text = ""
    date: Moment | None = None


def require_own_parties(given: Sequence[Reference], agreement: Agreement) -> None:
    known = {party_id(agreement.customer), party_id(agreement.provider)}
    for at, party in enumerate(given):
        if party.id not in known:
            raise unsupported(party.id, sorted(known), f"relatedParty.{at}.id")
