from django.db.models import QuerySet
from rest_framework import serializers

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.audit.views import AuditFilters, audit_entries_for
from trunkline.accounts.models import AuditEntry
from trunkline.accounts.roles import Permission
from trunkline.web.api.serializers import RecordSerializer, url_of


class AuditEntrySerializer(RecordSerializer):
    url = url_of("audit", "pk")
    username = serializers.CharField(source="user.username", allow_null=True)

    class Meta:
        model = AuditEntry
        fields = [
            *("url", "id", "at", "kind", "user", "username"),
            *("about", "path", "sentence", "network_address"),
        ]


class AuditViewSet(ScopedViewSet):
    """Who did what, newest first."""

    permission = Permission.ADMINISTER
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilters

    def visible(self) -> QuerySet[AuditEntry]:
        return audit_entries_for(self.user)
