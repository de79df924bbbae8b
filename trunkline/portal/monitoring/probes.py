"""What load balancers and Prometheus ask for."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from trunkline.portal.monitoring import readiness
from trunkline.portal.monitoring.metrics import exposition


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    if not readiness.DATABASE.passes():
        return JsonResponse({"status": "the database cannot be read"}, status=503)
    return JsonResponse({"status": "ok"})


@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    checks = {check.name: passes for check, passes in readiness.run_checks().items()}
    is_ready = all(checks.values())
    body = {"status": "ok" if is_ready else "failing", "checks": checks}
    return JsonResponse(body, status=200 if is_ready else 503)


@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        return HttpResponse(status=404)
    given = request.headers.get("Authorization", "")
    if not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(exposition(), content_type=CONTENT_TYPE_PLAIN_0_0_4)


PROBES = {f"/{view.__name__}": view for view in (healthz, readyz, metrics)}
urlpatterns = [path(view.__name__, view, name=view.__name__) for view in PROBES.values()]
