from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from trunkline.accounts.roles import Permission
from trunkline.offers.defined.versions.catalogue import read_catalogue
from trunkline.web.pages import Page


class OwnOffersPage(Page):
    permission = Permission.ADMINISTER

    def get(self, request: HttpRequest) -> HttpResponse:
        context = {"offers": list(read_catalogue().by_offer)}
        return render(request, "defined/editor/list.html", context)
