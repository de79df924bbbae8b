from decimal import Decimal

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm
from trunkline.billing.forms import another_payment_field
from trunkline.billing.ledger.allocating import open_debits
from trunkline.billing.payments.operations import credit_of
from trunkline.billing.write_offs.queries import written_off
from trunkline.core.money import total
from trunkline.web.forms import AnyAmountField


class _MoneyForm(ActionForm):
    amount = AnyAmountField(label=_("Amount"))
    value_on = forms.DateField(label=_("Value date"))
    remark = forms.CharField(
        label=_("Remark"), max_length=200, required=False, help_text=_("The other side reads this.")
    )
    prefilled = ("amount", "value_on")

    def prepare(self) -> None:
        self.initial = {"amount": self.expected() or None, "value_on": self.subject.agreement.today}

    def expected(self) -> Decimal:
        raise NotImplementedError


class PaymentForm(_MoneyForm):
    """The form that records a payment of one invoice."""

    is_another_payment = another_payment_field()

    def expected(self) -> Decimal:
        return self.subject.item.balance or written_off(self.subject.item)


class AccountPaymentForm(PaymentForm):
    def expected(self) -> Decimal:
        return total(debit.balance for debit in open_debits(self.subject))


class RefundForm(_MoneyForm):
    def expected(self) -> Decimal:
        return credit_of(self.subject)
