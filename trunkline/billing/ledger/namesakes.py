"""A customer who owes money must not start afresh under another name, unnoticed."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Customer, User
from trunkline.accounts.models.parties import TAX_NUMBER_WATCHERS
from trunkline.accounts.record_kinds import CUSTOMER_PANELS
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.billing.models import Account, OpenItem, Payment
from trunkline.core.phrases import Money, Phrase
from trunkline.web.panels import Panel


class Debt(NamedTuple):
    """What an account has unpaid, with its bad debts."""

    account: Account
    amount: Decimal


def debts_of_namesakes(customer: Customer, among: QuerySet[Account]) -> list[Debt]:
    """Those of other customers who have its VAT number or its registration number."""
    same = Q(pk__in=[])
    if customer.vat_number:
        same |= Q(payer__vat_number__iexact=customer.vat_number)
    if number := customer.registration_number:
        same |= Q(payer__registration_number__iexact=number, payer__country=customer.country)
    accounts = among.filter(same).exclude(payer=customer).select_related("payer", "agreement")
    if not (found := list(accounts.order_by("pk"))):
        return []
    unsettled = OpenItem.objects.filter(account__in=found).exclude(balance=0)
    lost = Payment.objects.filter(account__in=found, kind=Payment.Kind.BAD_DEBT, reversal=None)
    owed = defaultdict[int, Decimal](Decimal)
    for rows in (
        unsettled.values_list("account", "balance"),
        lost.values_list("account", "amount"),
    ):
        for account_id, amount in rows:
            owed[account_id] += amount
    return [Debt(account, owed[account.pk]) for account in found if owed[account.pk] > 0]


def _tell_staff(customer: Customer) -> None:
    for account, amount in debts_of_namesakes(customer, Account.objects.all()):
        sentence = Phrase(
            "{new} has the same tax number as {debtor}, who owes {amount}.",
            new=customer.name,
            debtor=account.payer.name,
            amount=Money(amount, account.currency),
        )
        timeline.record(account, SYSTEM, sentence, private=True, tell=account.staff_addresses())


def _warning(customer: Customer, user: User) -> dict[str, object]:
    may_know = user.has_perm(Permission.OVERSEE)
    return {"debts": debts_of_namesakes(customer, Account.visible_to(user)) if may_know else []}


TAX_NUMBER_WATCHERS.append(_tell_staff)
CUSTOMER_PANELS.insert(0, Panel("billing/_namesakes.html", _warning))
