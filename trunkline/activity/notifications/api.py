from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.activity.models import Notification
from trunkline.activity.notifications.forms import PreferencesForm
from trunkline.activity.notifications.operations import mark_read, set_preferences
from trunkline.activity.notifications.views import NotificationFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of


class NotificationSerializer(RecordSerializer):
    url = url_of("notification", "pk")

    class Meta:
        model = Notification
        fields = ["url", "id", "created_at", "topic", "reference", "path", "sentence", "is_read"]


class NotificationViewSet(ScopedViewSet):
    """Your own notifications, newest first."""

    permission = Permission.ENTER
    serializer_class = NotificationSerializer
    filterset_class = NotificationFilters

    def visible(self) -> QuerySet[Notification]:
        return Notification.visible_to(self.user)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def read(self, request: Request, pk: str) -> Response:
        """Mark it as read, with the others about the same thing."""
        notification = self.get_object()
        mark_read(actor=self.user, reference=notification.reference)
        return self.show(notification)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=False, url_path="read-all")
    def read_all(self, request: Request) -> Response:
        """Mark them all as read."""
        mark_read(actor=self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses=serializer_for(PreferencesForm), filters=False)
    @action(detail=False, pagination_class=None)
    def preferences(self, request: Request) -> Response:
        """Which news you get, and how."""
        return Response({field.name: field.value() for field in PreferencesForm(user=self.user)})

    @extend_schema(
        request=serializer_for(PreferencesForm), responses=serializer_for(PreferencesForm)
    )
    @preferences.mapping.patch
    def change_preferences(self, request: Request) -> Response:
        """Change some of the choices."""
        form = valid_form(request, partial(PreferencesForm, user=self.user))
        return Response(set_preferences(actor=self.user, choices=form.cleaned_data).choices)
