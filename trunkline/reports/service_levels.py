"""How repairs went, and what missed service levels have cost."""

from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta

from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.local_days import compared_with_start_of, local_day
from trunkline.accounts.roles import Permission
from trunkline.core.periods import DAY
from trunkline.reports.facts import Facts
from trunkline.reports.invoicing import REVENUE
from trunkline.reports.measures import Measure, MeasureUnit
from trunkline.reports.selection import Selection
from trunkline.sla.penalties.models import Penalty
from trunkline.sla.tickets.models import Ticket
from trunkline.sla.tickets.terms import REPAIR_TERMS

_PRODUCT = ("service__parent__product_key", "service__product_key")


def _is_excused() -> Q:
    excuses = (
        Q(
            service__product_key=product,
            cause_key__in=[key for key, cause in terms.causes.items() if not cause.earns_penalty],
        )
        for product, terms in REPAIR_TERMS.items()
    )
    return Q(*excuses, _connector=Q.OR)


def _repairs(selection: Selection, needed: Collection[str]) -> Facts:
    tickets = Ticket.visible_to(selection.user).filter(
        compared_with_start_of(selection.days.first, "restored_at__gte"),
        compared_with_start_of(selection.days.last + DAY, "restored_at__lt"),
    )
    return Facts.under_agreements(
        tickets.exclude(_is_excused()),
        Case(When(late=timedelta(0), then=1), default=0),
        day=local_day("restored_at"),
        product=Coalesce(*_PRODUCT),
    )


def _penalties(selection: Selection, needed: Collection[str]) -> Facts:
    not_owed = (Penalty.Status.REJECTED, Penalty.Status.LAPSED, Penalty.Status.VOID)
    penalties = Penalty.visible_to(selection.user).exclude(status__in=not_owed)
    days = selection.days.first, selection.days.last
    return Facts.under_agreements(
        penalties.filter(arose_on__range=days, amount__gt=0),
        F("amount"),
        day="arose_on",
        product=Coalesce(*_PRODUCT, "order__product_key", Value("")),
        cause="kind",
        about="label",
    )


REPAIRED_ON_TIME = Measure(
    "repaired-on-time",
    _("Repaired on time"),
    _(
        "Of the faults restored in the period, the share restored within the target. Those for"
        " which the deadline does not bind are left out."
    ),
    MeasureUnit.PERCENT,
    _repairs,
    permission=Permission.VIEW,
)
PENALTIES = Measure(
    "penalties",
    _("Penalties"),
    _("Penalties that arose in the period, at today's amount, unless rejected or lapsed."),
    MeasureUnit.MONEY,
    _penalties,
    by=("cause", "month", "offer", "product", "customer"),
    permission=Permission.VIEW,
    choices=dict(Penalty.Kind.choices),
)
PENALTY_SHARE = replace(
    PENALTIES,
    key="penalty-share",
    title=_("Penalties as a share of revenue"),
    definition=_(
        "The period's penalties, divided by what was invoiced in it in the same currency."
    ),
    unit=MeasureUnit.PERCENT,
    permission=Permission.OVERSEE,
    of=REVENUE,
)
