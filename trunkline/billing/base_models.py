from typing import ClassVar

from django.db import models
from django.db.models import Q

from trunkline.accounts.models import Customer, Provider, Scoped
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.billing.charges.models import Account
from trunkline.infrastructure.changes.watching import ChangesWith
from trunkline.infrastructure.seals import Seal

FINAL = (Seal("UPDATE"), Seal("DELETE"))


class AccountSubject(Subject):
    """A record of one account, such as an invoice or a dispute.

    On the customer's side it is the payer's alone.
    """

    changes_with = (*Subject.changes_with, "account__payer__name")

    account = models.ForeignKey(Account, models.PROTECT, related_name="%(class)ss")

    class Meta:
        abstract = True

    @property
    def customer(self) -> Customer:
        return self.account.payer

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(account__payer=user.customer_id)


class ProvidersOwn(Scoped):
    """Back-office business, which no customer sees."""

    changes_with: ClassVar[ChangesWith] = ()

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)
