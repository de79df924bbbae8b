"""Django's admin with the columns, filter and search of our lists, and nothing else."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import path

from trunkline.orders.models import Order, Service
from trunkline.portal import urls
from trunkline.web.pages import PAGE_SIZE

_FIRST_COLUMNS = ("reference", "agreement__customer", "label", "customer_reference", "status")


class Site(admin.AdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active


class List(admin.ModelAdmin):
    list_per_page = PAGE_SIZE
    list_select_related = ["agreement__customer"]
    list_filter = ["status"]
    search_fields = ["reference", "customer_reference", "keywords", "agreement__customer__name"]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_module_permission(self, request: HttpRequest) -> bool:
        return True


site = Site()
site.register(Order, List, list_display=[*_FIRST_COLUMNS, "due_on", "monthly"])
site.register(
    Service, List, list_display=[*_FIRST_COLUMNS, "started_on", "committed_until", "monthly"]
)
urlpatterns = [path("stock/", site.urls), *urls.urlpatterns]
