from datetime import timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_stubs_ext import StrOrPromise

from trunkline.accounts.roles import Permission
from trunkline.activity.jobs import run_due_jobs
from trunkline.core import clock, formatting
from trunkline.portal.demo.cast import ZONE
from trunkline.portal.demo.examples import EXAMPLES
from trunkline.web.pages import Page

JUMPS: dict[str, tuple[StrOrPromise, timedelta | relativedelta]] = {
    "hour": (_("An hour"), timedelta(hours=1)),
    "day": (_("A day"), timedelta(days=1)),
    "week": (_("A week"), timedelta(days=7)),
    "month": (_("31 days"), timedelta(days=31)),
    "year": (_("A year"), relativedelta(years=1)),
}


class DemoPage(Page):
    """A real installation has none of these."""

    permission = Permission.ENTER

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.DEMO:
            raise Http404
        return super().dispatch(request, *args, **kwargs)


class WhatToTryPage(DemoPage):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "portal/examples.html")


class OpenExample(DemoPage):
    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        if not (example := EXAMPLES.get(key)):
            raise Http404
        messages.info(request, example.what_to_do)
        return redirect(example.url_for(self.user))


@method_decorator(login_not_required, name="dispatch")
class ChangePerson(View):
    """Signs out, and has the browser send the same form on to the ordinary sign-in."""

    def post(self, request: HttpRequest) -> HttpResponse:
        if not settings.DEMO:
            raise Http404
        logout(request)
        return redirect(reverse("account_login"), preserve_request=True)


class MoveClock(DemoPage):
    def post(self, request: HttpRequest) -> HttpResponse:
        if request.POST.get("jump") not in JUMPS:
            raise Http404
        before = clock.now()
        clock.advance_demo(before + JUMPS[request.POST["jump"]][1] - before)
        # The next sweep would do the same; doing it here lets the page show it at once.
        run_due_jobs(external=False)
        now = formatting.moment(clock.now().astimezone(ZONE))
        messages.info(request, _("It is now %(now)s.") % {"now": now})
        back = request.POST.get("next", "")
        return redirect(
            back if back[:1] == "/" and url_has_allowed_host_and_scheme(back, None) else "home"
        )
