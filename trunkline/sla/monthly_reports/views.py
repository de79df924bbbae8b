from datetime import date

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.core import formatting
from trunkline.core.periods import Span, add_months
from trunkline.sla.monthly_reports.files import report_pdf, report_xlsx
from trunkline.sla.monthly_reports.queries import ServiceLevelReport
from trunkline.sla.monthly_reports.tables import sheets
from trunkline.sla.penalties.queries import cost_of_open_breaches
from trunkline.web.pages import Page

MONTHS_OFFERED = 36


def find_report(user: User, agreement: int, month: str) -> ServiceLevelReport:
    """`month` is written 2026-03."""
    found = get_object_or_404(Agreement.visible_to(user), pk=agreement)
    try:
        first_day = date.fromisoformat(f"{month}-01")
    except ValueError:
        raise Http404 from None
    if not Span.period_of(found.starts_on).first <= first_day <= found.today:
        raise Http404
    return ServiceLevelReport(found, first_day)


class ReportChoice(forms.Form):
    agreement = forms.TypedChoiceField(label=_("Customer"), coerce=int)
    month = forms.ChoiceField(label=_("Month"))


class ReportPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        agreements = (
            Agreement.visible_to(self.user).select_related("customer").order_by("customer__name")
        )
        begun = {str(a.pk): a for a in agreements if a.is_signed and a.starts_on <= a.today}
        if not begun and "agreement" not in request.GET:
            return render(request, "sla/report.html")
        agreement = begun.get(request.GET.get("agreement") or next(iter(begun), ""))
        if agreement is None:
            raise Http404
        recent = Span(
            max(agreement.starts_on, add_months(agreement.today, -MONTHS_OFFERED)), agreement.today
        )
        months = {f"{m.first:%Y-%m}": formatting.month(m.first) for m in recent.months()}
        month = request.GET.get("month", "")
        month = month if month in months else list(months)[-1]
        form = ReportChoice(initial={"agreement": agreement.pk, "month": month})
        choices = {
            "agreement": [
                (key, f"{a.customer} · {a.offer.name} · {a}") for key, a in begun.items()
            ],
            "month": list(months.items())[::-1],
        }
        for name, options in choices.items():
            form.fields[name].choices = options  # type: ignore[attr-defined]
        report = find_report(self.user, agreement.pk, month)
        context = {
            "form": form,
            "report": report,
            "month": month,
            "sheets": sheets(report),
            "currency": agreement.offer.currency,
            "costs": cost_of_open_breaches(self.user),
        }
        return render(request, "sla/report.html", context)


class ReportFile(Page):
    permission = Permission.VIEW
    is_pdf = False

    def get(self, request: HttpRequest, agreement: int, month: str) -> HttpResponseBase:
        report = find_report(self.user, agreement, month)
        return report_pdf(report) if self.is_pdf else report_xlsx(report)
