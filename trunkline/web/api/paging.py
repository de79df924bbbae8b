from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.core import clock
from trunkline.core.money import rounded
from trunkline.web.filters import values_shown_by
from trunkline.web.paging import Paginator
from trunkline.web.totals import summable, totals_of


class Paging(PageNumberPagination):
    """The pages of an API list.

    Its two parameters are checked and documented with a list's others, in `filters`.
    """

    django_paginator_class = Paginator
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.as_of, self.extras = clock.now(), {}
        self.fields = request.query_params.get("fields", "").strip()
        if request.query_params.get("totals") in serializers.BooleanField.TRUE_VALUES:
            paths = summable(queryset.model, values_shown_by(view.serializer_class))
            self.extras["totals"] = {
                currency: {name: f"{rounded(each, currency):f}" for name, each in sums.items()}
                for currency, sums in totals_of(queryset, paths).items()
            }
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        if self.fields:
            data = [{name: row.get(name) for name in self.fields.split(",")} for row in data]
        as_of = serializers.DateTimeField().to_representation(self.as_of)
        return Response(
            {"as_of": as_of, **super().get_paginated_response(data).data, **self.extras}
        )

    def get_paginated_response_schema(self, schema: dict[str, object]) -> dict[str, object]:
        link = {"type": ["string", "null"], "format": "uri"}
        as_of = "Pass the first page's as `updated_since` next time."
        properties = {
            "as_of": {"type": "string", "format": "date-time", "description": as_of},
            "count": {"type": "integer"},
            "next": link,
            "previous": link,
            "results": schema,
        }
        sums = {"type": "object", "additionalProperties": {"type": "string"}}
        totals = {"type": "object", "additionalProperties": sums, "description": "If asked for."}
        return {
            "type": "object",
            "required": list(properties),
            "properties": {**properties, "totals": totals},
        }

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []
