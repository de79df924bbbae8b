from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.queries import revisions
from trunkline.accounts.roles import Permission


class FieldChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()

    def to_representation(self, change: tuple[str, str, str]) -> dict[str, str]:
        return dict(zip(self.fields, map(str, change), strict=True))


class HistoryEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    author = serializers.CharField(allow_null=True)
    is_creation = serializers.BooleanField()
    changes = FieldChangeSerializer(many=True)


class WithHistory:
    history_is_for = Permission.ENTER

    @extend_schema(responses=HistoryEntrySerializer(many=True))
    @action(detail=True, pagination_class=None)
    def history(self: Any, request: Request, pk: str) -> Response:
        """The latest changes, newest first, worded as on the record's page."""
        authorize(self.user, self.history_is_for)
        return Response(HistoryEntrySerializer(revisions(self.get_object()), many=True).data)
