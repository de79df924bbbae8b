from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View
from django.views.decorators.cache import never_cache

from trunkline.accounts.roles import Permission
from trunkline.accounts.secrets import hash_secret
from trunkline.core import clock
from trunkline.integrations.calendar.deadlines import deadlines_for
from trunkline.integrations.calendar.feed import feed_response
from trunkline.integrations.calendar.operations import issue_link, revoke_link
from trunkline.integrations.models import CalendarLink
from trunkline.web.pages import Page

ROWS_SHOWN = 100


@method_decorator(never_cache, name="dispatch")
class CalendarPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, address: str = "") -> HttpResponse:
        today = clock.now().date()
        ahead = [deadline for deadline in deadlines_for(self.user) if deadline.day >= today]
        context = {
            "deadlines": ahead[:ROWS_SHOWN],
            "more": len(ahead[ROWS_SHOWN:]),
            "link": CalendarLink.objects.filter(user=self.user).first(),
            "address": address,
        }
        return render(request, "integrations/calendar.html", context)

    def post(self, request: HttpRequest) -> HttpResponse:
        if "revoke" not in request.POST:
            return self.get(request, issue_link(actor=self.user))
        revoke_link(actor=self.user)
        messages.success(request, _("The address no longer works."))
        return redirect("calendar")


@method_decorator(login_not_required, name="dispatch")
class Feed(View):
    def get(self, request: HttpRequest, secret: str) -> HttpResponse:
        links = CalendarLink.objects.filter(user__is_active=True).select_related("user")
        return feed_response(get_object_or_404(links, secret_hash=hash_secret(secret)).user)
