from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from trunkline.accounts.roles import Permission
from trunkline.web.pages import Page


class HubPage(Page):
    """The pages of a place that has too many for one row of tabs."""

    permission = Permission.VIEW
    place: Any = None

    def get(self, request: HttpRequest) -> HttpResponse:
        context = {"place": self.place, "rows": self.place.rows_for(self.user)}
        return render(request, "portal/hub.html", context)
