"""The endpoint shapes that the other packages build on."""

from functools import partial
from typing import Any, ClassVar

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.history import WithHistory
from trunkline.accounts.records import RecordKind
from trunkline.accounts.roles import Permission
from trunkline.infrastructure.locking import lock
from trunkline.web.api import versions
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of
from trunkline.web.api.views import Endpoint


class ScopedViewSet(
    Endpoint, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet
):
    """An endpoint that lists and shows what the user may see. Anything else is a 404."""

    permission: ClassVar[str] = Permission.VIEW
    detail_serializer_class: Any = None
    filterset_class: Any = None

    def visible(self) -> QuerySet[Any]:
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            serializer: Any = type(self).serializer_class
            return serializer.Meta.model.objects.none()
        return self.visible()

    def get_object(self) -> Any:
        """A list's filters do not apply to one record."""
        field = self.lookup_field
        return get_object_or_404(self.visible(), **{field: self.kwargs[field]})

    def get_serializer_class(self) -> Any:
        is_list = self.action == "list"
        return (
            self.serializer_class
            if is_list
            else self.detail_serializer_class or self.serializer_class
        )

    def page_of(self, rows: QuerySet[Any]) -> Response:
        """Another list. Its action may name a `serializer_class` and a `filterset_class`."""
        page = self.paginate_queryset(self.filter_queryset(rows))
        serializer: Any = self.serializer_class
        context = self.get_serializer_context()
        return self.get_paginated_response(serializer(page, many=True, context=context).data)

    def show(self, record: Any, code: int = status.HTTP_200_OK) -> Response:
        """The record as it stands after a write."""
        return self._tagged(self.visible().get(pk=record.pk), code)

    def retrieve(self, request: Request, *args: object, **kwargs: object) -> Response:
        return self._tagged(self.get_object(), status.HTTP_200_OK)

    def guarded(self, handler: versions.Handler) -> versions.Handler:
        is_edit = self.request.method in ("PUT", "PATCH") or versions.HEADER in self.request.headers
        return (
            versions.unless_changed(handler, self._locked) if self.detail and is_edit else handler
        )

    def lock_record(self, record: Any) -> None:
        lock(record)

    def _locked(self) -> Any:
        record = self.get_object()
        self.lock_record(record)
        return record

    def _tagged(self, record: Any, code: int) -> Response:
        headers = {"ETag": versions.etag_of(record)}
        return Response(self.get_serializer(record).data, code, headers=headers)


def record_viewset(kind: RecordKind, *extra_fields: str, **declared: Any) -> type[ScopedViewSet]:
    """List, read, create and change one kind of master data, through the forms of its pages."""
    add_form = kind.add_form or kind.form
    names = dict.fromkeys(
        ["url", "id", *add_form.base_fields, *kind.form.base_fields, *extra_fields, *declared]
    )
    meta = type("Meta", (), {"model": kind.model, "fields": list(names)})
    serializer = type(
        f"{kind.model.__name__}Serializer",
        (RecordSerializer,),
        {"Meta": meta, "url": url_of(kind.name, "pk"), **declared},
    )

    class RecordViewSet(WithHistory, ScopedViewSet):
        permission = kind.read_permission
        serializer_class = serializer
        filterset_class = kind.filterset

        def visible(self) -> QuerySet[Any]:
            return kind.visible_to(self.user)

        @extend_schema(request=serializer_for(kind.form))
        def partial_update(self, request: Request, pk: str) -> Response:
            record = self.get_object()
            authorize(self.user, record.kept_by)
            form = valid_form(request, partial(kind.form, user=self.user, instance=record))
            return self.show(form.perform())

    class AddableRecordViewSet(RecordViewSet):
        @extend_schema(request=serializer_for(add_form))
        def create(self, request: Request) -> Response:
            authorize(self.user, kind.model.kept_by)
            form = valid_form(request, partial(add_form, user=self.user))
            return self.show(form.perform(), status.HTTP_201_CREATED)

    viewset = AddableRecordViewSet if kind.add_label else RecordViewSet
    viewset.__doc__ = str(kind.intro)
    return viewset
