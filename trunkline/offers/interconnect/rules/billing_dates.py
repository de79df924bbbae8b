"""When a month's traffic is reported, invoiced and paid (§8.1, §8.5, §8.8)."""

from datetime import date
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Day, Label, Month, first_day_of, require_order
from trunkline.offers.interconnect.rules.rate_calls import working_days


class BillingDatesInput(RuleInput):
    month: Annotated[Month, Label(_("Month"), _("As in 2026-03."))]
    exchanged_on: Annotated[Day | None, Label(_("Reports exchanged on"))] = None
    issued_on: Annotated[Day | None, Label(_("Invoice issued on"))] = None


class BillingDates(Result, frozen=True):
    report_due: Annotated[date, Label(_("Report due"))]
    invoice_due: Annotated[date, Label(_("Invoice to be issued by"))]
    deliver_by: Annotated[date, Label(_("Invoice delivered by"))]
    payment_due: Annotated[date, Label(_("Payment due"))]
    may_suspend_from: Annotated[date, Label(_("Traffic may be suspended from"))]


def billing_dates(request: BillingDatesInput, tariff: Tariff) -> BillingDates:
    require_order(request, "exchanged_on", "issued_on")
    month, calendar = Span.period_of(first_day_of(request.month)), working_days(tariff)
    for field in ("exchanged_on", "issued_on"):
        if (day := getattr(request, field)) and day < month.first:
            raise InvalidInput(
                _("This comes before “%(label)s”.") % {"label": _("Month")}, field=field
            )
    to_report, to_invoice, to_deliver, to_pay, overdue = (
        tariff.limit(f"{name}_days")
        for name in ("report", "invoice", "delivery", "payment", "suspension")
    )
    report_due = calendar.working_days_after(month.last, to_report)
    exchanged_on = request.exchanged_on or report_due
    invoice_due = calendar.working_days_after(exchanged_on, to_invoice)
    issued_on = request.issued_on or invoice_due
    payment_due = issued_on + to_pay * DAY
    steps = [
        Phrase(
            "Reports are exchanged by working day {count} of the next month: {day}.",
            count=to_report,
            day=report_due,
            clause="§8.1.3",
        ),
        Phrase(
            "The invoice follows within {count} working {count:day|days} of {exchanged}: {day}.",
            count=to_invoice,
            exchanged=exchanged_on,
            day=invoice_due,
            clause="§8.1.2",
        ),
        Phrase(
            "Issued on {issued}, it is delivered within {deliver} and paid within {pay}.",
            issued=issued_on,
            deliver=Days(to_deliver),
            pay=Days(to_pay),
            clause="§8.5",
        ),
        Phrase(
            "Traffic may be suspended once payment is {days} late.",
            days=Days(overdue),
            clause="§8.8",
        ),
    ]
    return BillingDates(
        report_due=report_due,
        invoice_due=invoice_due,
        deliver_by=issued_on + to_deliver * DAY,
        payment_due=payment_due,
        may_suspend_from=payment_due + overdue * DAY,
        steps=steps,
    )


RULE = Rule(
    "interconnect.billing_dates",
    _("Dates of a month's traffic"),
    _("By when it is reported, invoiced and paid, and from when traffic may be suspended."),
    BillingDatesInput,
    BillingDates,
    billing_dates,
)
