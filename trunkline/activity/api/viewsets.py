from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any, ClassVar

import django_filters
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action as route
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionSet
from trunkline.activity.api.bulk import bulk_endpoint
from trunkline.activity.api.keying_in import as_sent, with_receipt
from trunkline.activity.api.serializers import ActionSerializer, EffectsSerializer, EntrySerializer
from trunkline.activity.models import Entry
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.menus import questions_of
from trunkline.web.api.serializers import FigureSerializer


class EntryFilters(django_filters.FilterSet):
    # An entry never changes.
    updated_since = django_filters.IsoDateTimeFilter("recorded_at", "gte")


class SubjectViewSet(ScopedViewSet):
    """A subclass gets one POST endpoint for each action in its `action_set`."""

    lookup_field = "reference"
    action_set: ClassVar[ActionSet]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        for action in cls.action_set:
            for endpoint in _endpoints(action):
                setattr(cls, endpoint.__name__, endpoint)

    @extend_schema(responses=EntrySerializer(many=True))
    @route(detail=True, serializer_class=EntrySerializer, filterset_class=EntryFilters)
    def timeline(self, request: Request, reference: str) -> Response:
        """What happened, newest first."""
        return self.page_of(Entry.about(self.get_object(), self.user).select_related("author"))

    @extend_schema(responses=ActionSerializer(many=True))
    @route(detail=True, url_path="actions", url_name="actions", pagination_class=None)
    def open_actions(self, request: Request, reference: str) -> Response:
        """What you can do to it now, with the choices and defaults of each dialog."""
        subject = self.get_object()
        with timezone.override(subject.agreement.zone):
            described = [
                {
                    "name": action.name,
                    "url": request.build_absolute_uri(f"../{action.name}/"),
                    "label": action.label,
                    "intro": form.intro or action.intro,
                    "questions": questions_of(form),
                }
                for action in self.action_set.available(self.user, subject)
                for form in [action.form(subject=subject, user=self.user)]
            ]
            return Response(ActionSerializer(described, many=True).data)


def _endpoints(action: Action) -> Sequence[Callable[..., Response]]:
    is_customers = action.transition.permission == Permission.ORDER

    def perform(self: SubjectViewSet, request: Request, reference: str) -> Response:
        subject = self.get_object()
        action.require(self.user, subject)
        with (
            timezone.override(subject.agreement.zone),
            as_sent(request) if is_customers else nullcontext(),
        ):
            action.require_possible_then(subject)
            form = valid_form(request, partial(action.form, subject=subject, user=self.user))
            self.action_set.perform(action, self.user, subject, form.cleaned_data)
        return self.show(subject)

    def preview(self: SubjectViewSet, request: Request, reference: str) -> Response:
        subject = self.get_object()
        action.require(self.user, subject)
        with (
            timezone.override(subject.agreement.zone),
            as_sent(request, is_binding=False) if is_customers else nullcontext(),
        ):
            form = valid_form(request, partial(action.form, subject=subject, user=self.user))
            effects = self.action_set.effects_of(action, self.user, subject, form.cleaned_data)
            return Response(EffectsSerializer({"effects": effects}).data)

    def fee(self: SubjectViewSet, request: Request, reference: str) -> Response:
        subject = self.get_object()
        action.require(self.user, subject)
        return Response(FigureSerializer(action.fee and action.fee(subject)).data)

    perform.__name__ = action.name.replace("-", "_")
    fee.__name__ = f"{perform.__name__}_fee"
    body = serializer_for(action.form) if action.form.base_fields else None
    body = with_receipt(body) if is_customers else body
    describe = extend_schema(request=body, description=f"{action.label}. {action.intro}".strip())
    endpoints: list[Callable[..., Response]] = [
        describe(route(["post"], detail=True, url_path=action.name)(perform))
    ]
    if action.in_bulk:
        endpoints.append(bulk_endpoint(action))
    if action.fee:
        describe = extend_schema(responses=FigureSerializer, description="What it would cost now.")
        endpoints.append(describe(route(detail=True, url_path=f"{action.name}/fee")(fee)))
    if action.effects:
        preview.__name__ = f"{perform.__name__}_preview"
        text = "What it would change. Nothing is stored."
        describe = extend_schema(request=body, responses=EffectsSerializer, description=text)
        only_looks = route(
            ["post"], detail=True, url_path=f"{action.name}/preview", stores_nothing=True
        )
        endpoints.append(describe(only_looks(preview)))
    return endpoints
