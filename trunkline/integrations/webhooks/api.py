from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet, record_viewset
from trunkline.integrations.models import Attempt, Delivery, Webhook
from trunkline.integrations.webhooks import operations
from trunkline.integrations.webhooks.record_kinds import WEBHOOKS
from trunkline.integrations.webhooks.views import DeliveryFilters, deliveries_for
from trunkline.web.api.serializers import RecordSerializer, url_of


class AttemptSerializer(RecordSerializer):
    class Meta:
        model = Attempt
        fields = ["at", "outcome", "http_status", "answer", "milliseconds"]


class WebhookDeliverySerializer(RecordSerializer):
    url = url_of("webhook-delivery", "pk")
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Delivery
        fields = [
            *("url", "id", "webhook", "message_id", "event_type", "reference", "created_at"),
            *("status", "next_attempt_at", "body", "attempts"),
        ]


class SigningSecretSerializer(serializers.Serializer):
    secret = serializers.CharField()


def _secret_of(webhook: Webhook) -> Response:
    secret = operations.secret_of(webhook)
    return Response({"secret": secret}, headers={"Cache-Control": "no-store"})


class WebhookViewSet(record_viewset(WEBHOOKS)):  # type: ignore[misc]
    """Webhooks. Each tells a system of yours, with a signed request, when something happens."""

    @extend_schema(responses=SigningSecretSerializer)
    @action(detail=True)
    def secret(self, request: Request, pk: str) -> Response:
        """What its requests are signed with. A read-only token is refused."""
        webhook = self.get_object()
        if getattr(request.auth, "is_read_only", False):
            raise PermissionDenied
        return _secret_of(webhook)

    @extend_schema(request=None, responses=SigningSecretSerializer)
    @action(["post"], detail=True, url_path="rotate-secret", answers_with_secret=True)
    def rotate_secret(self, request: Request, pk: str) -> Response:
        """A new secret. The old one signs beside it for a day."""
        webhook = self.get_object()
        operations.rotate_secret(actor=self.user, webhook=webhook)
        return _secret_of(webhook)

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(["post"], detail=True)
    def test(self, request: Request, pk: str) -> Response:
        """Send a `webhook.test` event."""
        delivery = operations.send_test(actor=self.user, webhook=self.get_object())
        shown = WebhookDeliverySerializer(delivery, context={"request": request})
        return Response(shown.data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def resend(self, request: Request, pk: str) -> Response:
        """Send again every event that failed or was not sent."""
        webhook = self.get_object()
        operations.resend_undelivered(actor=self.user, webhook=webhook)
        return self.show(webhook)


class DeliveryViewSet(ScopedViewSet):
    """The events of the last 30 days, each with its attempts."""

    permission = Webhook.kept_by
    serializer_class = WebhookDeliverySerializer
    filterset_class = DeliveryFilters

    def visible(self) -> QuerySet[Delivery]:
        return deliveries_for(self.user).prefetch_related("attempts")

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def resend(self, request: Request, pk: str) -> Response:
        """Send it again, with the same id and body."""
        return self.show(operations.resend(actor=self.user, delivery=self.get_object()))
