from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.accounts.custom_fields.queries import fields_seen_by


@extend_schema_field({"type": "object", "additionalProperties": {"type": ["string", "boolean"]}})
class CustomValues(serializers.Field):
    """A record's custom fields, as far as the caller may see them."""

    def __init__(self) -> None:
        text = _("The values of the carrier's own fields, by key.")
        super().__init__(source="*", read_only=True, help_text=text)

    def to_representation(self, record: Any) -> dict[str, object]:
        if not record.custom_fields:
            return {}
        if not hasattr(self, "_seen"):
            self._seen = fields_seen_by(self.context["request"].user, type(record))
        stored = record.custom_fields
        return {each.key: stored[each.key] for each in self._seen if each.key in stored}
