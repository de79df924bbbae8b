from functools import cache
from typing import Any

from django.http import HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request


@cache
def openapi() -> dict[str, object]:
    return SchemaGenerator().get_schema(public=True)


@cache
def _rendered(renderer_class: Any) -> bytes:
    return renderer_class().render(openapi(), renderer_context={})


class SchemaDownload(SpectacularAPIView):
    """The endpoint of the OpenAPI schema.

    Anyone may ask for it and it takes seconds to build, so each process does that once.
    """

    @extend_schema(exclude=True)
    def get(self, request: Request, *args: object, **kwargs: object) -> HttpResponse:
        kind: Any = type(request.accepted_renderer)
        return HttpResponse(_rendered(kind), content_type=kind.media_type)
