from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from trunkline.catalog.models import PriceList


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        PriceList.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "the database cannot be read"}, status=503)
    return JsonResponse({"status": "ok"})
