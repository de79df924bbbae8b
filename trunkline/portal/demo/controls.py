from datetime import timedelta

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.roles import Permission
from trunkline.activity.jobs import run_due_jobs
from trunkline.core import clock, formatting
from trunkline.portal.demo.cast import ZONE
from trunkline.web.pages import Page

JUMPS: dict[str, tuple[StrOrPromise, timedelta | relativedelta]] = {
    "hour": (_("An hour"), timedelta(hours=1)),
    "day": (_("A day"), timedelta(days=1)),
    "week": (_("A week"), timedelta(days=7)),
    "month": (_("31 days"), timedelta(days=31)),
    "year": (_("A year"), relativedelta(years=1)),
}


class MoveClock(Page):
    permission = Permission.ENTER

    def post(self, request: HttpRequest) -> HttpResponse:
        if not settings.DEMO or request.POST.get("jump") not in JUMPS:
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
