"""The security of §8.7, for `billing` to keep. The offer leaves its amount to the provider."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.billing.deposits.terms import DepositRules
from trunkline.catalog.rules import only_if
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY


class Security:
    def rules(self, agreement: Agreement) -> DepositRules:
        return DepositRules(agreement.days_to_pay, "§8.7")

    def require_may_ask(self, agreement: Agreement) -> None:
        only_if(agreement.is_in_force, _("The agreement is not in force."), "agreement")

    def monthly_ordered(self, agreement: Agreement) -> Decimal:
        return ZERO

    def released_on(self, agreement: Agreement) -> date | None:
        return agreement.ends_on and agreement.ends_on + DAY
