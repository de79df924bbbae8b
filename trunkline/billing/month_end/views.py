from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.month_end.comparison import compare_months
from trunkline.billing.month_end.steps import MonthEnd
from trunkline.web.pages import Page


class MonthEndPage(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest) -> HttpResponse:
        providers = list(Provider.visible_to(self.user))
        asked = [each for each in providers if str(each.pk) == request.GET.get("provider")]
        context: dict[str, object] = {"providers": providers}
        if provider := next(iter(asked or providers), None):
            context["month_end"] = MonthEnd(provider)
            context["comparison"] = compare_months(
                actor=self.user, provider=provider, page=request.GET.get("page", 1)
            )
        return render(request, "billing/month_end.html", context)
