"""Each package and offer brings its own `urls` and `api.routes`."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from django.conf import settings
from django.urls import include, path, re_path
from django.utils.module_loading import module_has_submodule
from drf_spectacular.views import SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

from trunkline.portal.api import routes as overview
from trunkline.portal.demo import controls
from trunkline.portal.monitoring import pages, probes
from trunkline.portal.places import OFFERS_PLACE, SETTINGS
from trunkline.portal.views import dashboard, search
from trunkline.portal.views.hubs import HubPage
from trunkline.web.api.openapi.views import SchemaDownload
from trunkline.web.api.views import no_such_endpoint


def _modules(name: str) -> Iterator[ModuleType]:
    for app in settings.OWN_APPS:
        if app != __package__ and module_has_submodule(import_module(app), name):
            yield import_module(f"{app}.{name}")


def _api_routes() -> list[Any]:
    router = DefaultRouter()
    router.include_format_suffixes = False
    others: list[Any] = [*overview.urlpatterns]
    for module in _modules("api.routes"):
        for prefix, viewset, name in module.viewsets:
            router.register(prefix, viewset, name)
        others += getattr(module, "urlpatterns", [])
    routes = [
        *router.urls,
        *others,
        path("schema/", SchemaDownload.as_view(), name="schema"),
        path(
            "docs/",
            SpectacularSwaggerSplitView.as_view(
                url_name="api:schema", template_name="portal/api_docs.html"
            ),
            name="docs",
        ),
    ]
    return [path("v1/", include(routes)), re_path(r"", no_such_endpoint, name="unknown")]


handler500 = "trunkline.portal.monitoring.outages.server_error"
urlpatterns = [
    path("", dashboard.HomePage.as_view(), name="home"),
    path("search/", search.SearchPage.as_view(), name="search"),
    path("search/suggestions/", search.SuggestionsPage.as_view(), name="suggestions"),
    path("offers/", HubPage.as_view(place=OFFERS_PLACE), name="offers"),
    path("settings/", HubPage.as_view(place=SETTINGS), name="settings"),
    *probes.urlpatterns,
    *pages.urlpatterns,
    path("demo/", controls.WhatToTryPage.as_view(), name="demo-examples"),
    path("demo/examples/<slug:key>/", controls.OpenExample.as_view(), name="demo-example"),
    path("demo/person/", controls.ChangePerson.as_view(), name="demo-person"),
    path("demo/clock/", controls.MoveClock.as_view(), name="demo-clock"),
    path("tmf-api/", include("trunkline.integrations.tmf.urls")),
    path("api/", include((_api_routes(), "api"))),
    *(route for module in _modules("urls") for route in module.urlpatterns),
]
