"""Each step says how far it has got, what holds it up, and where to go on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from typing import Any, ClassVar

from django.db import models
from django.db.models import Count, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.billing.accounting.entries import closed_through
from trunkline.billing.differences.models import Difference
from trunkline.billing.drafting.master_data import gaps_among
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.interest.claims import invoices_to_decide
from trunkline.billing.models import (
    Account,
    BankEntry,
    BillingRun,
    ClosedMonth,
    Dispute,
    Document,
    Transmission,
)
from trunkline.billing.runs.operations import accounts_of
from trunkline.billing.runs.previews import BillingCaution, cautions_for
from trunkline.billing.runs.queries import with_progress
from trunkline.billing.transmissions.batches import unreported_payments
from trunkline.core import clock, formatting
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.retranslating import retranslated

MOST_SHOWN = 10
_UNFINISHED = (*Transmission.UNDER_WAY, Transmission.Status.REJECTED)


class StepState(models.TextChoices):
    DONE = "done", gettext_lazy("Done")
    TO_DO = "to_do", gettext_lazy("To do")
    RUNNING = "running", gettext_lazy("Running")
    TO_CHECK = "to_check", gettext_lazy("To check")


@dataclass(frozen=True)
class MonthEndStep:
    key: str
    title: str
    status: str
    summary: str
    points: Sequence[BillingCaution] = ()
    # Each with its label and its address.
    links: Sequence[tuple[str, str]] = ()

    tones: ClassVar[dict[str, str]] = {
        StepState.DONE: "green",
        StepState.TO_DO: "blue",
        StepState.RUNNING: "blue",
        StepState.TO_CHECK: "orange",
    }

    def get_status_display(self) -> str:
        return str(StepState(self.status).label)


class MonthEnd:
    """The end of the month before today's. Its invoices are issued in this one."""

    def __init__(self, provider: Provider) -> None:
        self.provider, self.today = provider, clock.today(provider.zone)
        self.month = Span.period_of(self.today.replace(day=1) - DAY)

    @cached_property
    def run(self) -> Any:
        """The latest since the month ended, with its progress."""
        since = start_of(self.month.last + DAY, self.provider.zone)
        return with_progress(
            BillingRun.objects.filter(provider=self.provider, started_at__gte=since)
        ).first()

    @cached_property
    def steps(self) -> list[MonthEndStep]:
        steps = [
            self._usage(),
            self._master_data(),
            self._run(),
            self._e_invoices(),
            self._money(),
            self._journal(),
        ]
        return [step for step in steps if step]

    def _usage(self) -> MonthEndStep:
        nothing = _("No usage file or reading is missing.")
        return _checklist("usage", _("Usage and readings"), cautions_for(self.provider), nothing)

    def _master_data(self) -> MonthEndStep:
        ended = Q(agreement__ends_on__lt=add_months(self.month.first, -1))
        accounts = (
            accounts_of(self.provider).exclude(ended).select_related("agreement__provider", "payer")
        )
        # The seller's own gaps would be repeated for every account.
        gaps: dict[str, Account] = {}
        for account, gap in gaps_among(accounts.iterator(), self.today):
            gaps.setdefault(gap, account)
        points = [
            BillingCaution(str(each.agreement), gap, each.agreement.get_absolute_url())
            for gap, each in gaps.items()
        ]
        return _checklist(
            "master_data", _("Master data"), points, _("Every account has what an invoice needs.")
        )

    def _run(self) -> MonthEndStep:
        step, run = partial(MonthEndStep, "run", _("Billing run")), self.run
        links = [(_("Preview"), reverse("billing"))]
        if run is None:
            return step(StepState.TO_DO, _("None has started since the month ended."), links=links)
        summary = _(
            "Documents issued: %(issued)s. Accounts waiting: %(waiting)s. Set aside: %(aside)s."
        ) % {
            "issued": self._issued().count(),
            "waiting": run.accounts_waiting,
            "aside": run.accounts_set_aside,
        }
        points = [
            BillingCaution(
                _("Cannot be billed"),
                f"{each.account.payer}: {retranslated(each.reason)}",
                each.account.agreement.get_absolute_url(),
            )
            for each in run.set_aside[:MOST_SHOWN]
        ]
        state = (
            StepState.RUNNING
            if run.accounts_waiting
            else StepState.TO_CHECK
            if points
            else StepState.DONE
        )
        return step(state, summary, points, [(_("The last run"), run.get_absolute_url()), *links])

    def _issued(self) -> QuerySet[Document]:
        return Document.objects.filter(run__provider=self.provider, issued_on__gt=self.month.last)

    def _e_invoices(self) -> MonthEndStep | None:
        if self.provider.country not in FORMATS:
            return None
        under_way = Transmission.objects.filter(provider=self.provider, status__in=_UNFINISHED)
        points = [
            _counted(
                Transmission.Status(status).label,
                count,
                reverse("transmission-list", query={"status": status}),
            )
            for status, count in under_way.order_by("status")
            .values_list("status")
            .annotate(Count("pk"))
        ]
        if paid := unreported_payments().filter(debit__agreement__provider=self.provider).count():
            points.append(
                _counted(_("Payments to report in the next batch"), paid, reverse("batch-add"))
            )
        if not (points or self.run):
            return MonthEndStep(
                "e_invoices", _("E-invoices"), StepState.TO_DO, _("They follow the run.")
            )
        return _checklist(
            "e_invoices", _("E-invoices"), points, _("The platform has accepted all of them.")
        )

    def _money(self) -> MonthEndStep:
        theirs = {"agreement__provider": self.provider}
        unmatched = BankEntry.objects.filter(
            provider=self.provider, status=BankEntry.Status.UNMATCHED
        )
        waiting = [
            (_("Transfers to match"), unmatched, "bank-entry-list"),
            (
                _("Disputes"),
                Dispute.objects.filter(**theirs, status=Dispute.Status.OPEN),
                "dispute-list",
            ),
            (
                _("Differences"),
                Difference.objects.filter(**theirs, status=Difference.Status.OPEN),
                "difference-list",
            ),
            (
                _("Interest to charge or waive"),
                invoices_to_decide().filter(**theirs, balance=0),
                "interest-list",
            ),
        ]
        points = [
            _counted(label, count, reverse(page))
            for label, rows, page in waiting
            if (count := rows.count())
        ]
        step = _checklist(
            "money", _("Payments and decisions"), points, _("Nothing waits for a decision.")
        )
        return replace(step, links=[(_("Import a bank statement"), reverse("bank-entry-add"))])

    def _journal(self) -> MonthEndStep:
        step = partial(MonthEndStep, "journal", _("Journal"))
        export = ClosedMonth(provider=self.provider, last_day=self.month.last).get_absolute_url()
        links = [
            (_("Export the journal"), export),
            (_("Ledger accounts"), reverse("ledger-account-list")),
        ]
        if (closed_through(self.provider) or date.min) >= self.month.last:
            return step(StepState.DONE, _("The month is closed."), links=links)
        return step(
            StepState.TO_DO, _("The month is open, so its journal can still change."), links=links
        )


def _counted(label: StrOrPromise, count: int, path: str) -> BillingCaution:
    return BillingCaution(formatting.number(count), str(label), path)


def _checklist(key: str, title: str, points: list[BillingCaution], if_none: str) -> MonthEndStep:
    if not points:
        return MonthEndStep(key, title, StepState.DONE, if_none)
    more = (
        _("And %(count)s more.") % {"count": len(points) - MOST_SHOWN}
        if len(points) > MOST_SHOWN
        else ""
    )
    return MonthEndStep(key, title, StepState.TO_CHECK, more, points[:MOST_SHOWN])
