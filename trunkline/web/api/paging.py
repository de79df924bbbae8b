from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.core import clock
from trunkline.web.paging import Paginator


class Paging(PageNumberPagination):
    """The pages of an API list.

    Its two parameters are checked and documented with a list's others, in `filters`.
    """

    django_paginator_class = Paginator
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.as_of = clock.now()
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: object) -> Response:
        as_of = serializers.DateTimeField().to_representation(self.as_of)
        return Response({"as_of": as_of, **super().get_paginated_response(data).data})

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
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []
