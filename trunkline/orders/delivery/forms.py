from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.forms import WithCustomFields
from trunkline.activity.actions import ActionForm
from trunkline.activity.uploads import FilesField
from trunkline.orders.delivery.operations import fields_at_delivery
from trunkline.web.forms import LongTextField


class HandoverForm(WithCustomFields, ActionForm):
    """The base of a form that records a delivery. It asks for the carrier's own fields."""

    def prepare(self) -> None:
        of_order, of_services = fields_at_delivery(self.subject)
        self.add_custom_fields(of_order, self.subject, at_delivery=True)
        self.add_custom_fields(of_services, at_delivery=True)


class DeliverForm(HandoverForm):
    delivered_on = forms.DateField(label=_("Delivered on"))
    signed_by = forms.CharField(
        label=_("Signed for the customer by"), max_length=100, required=False
    )
    remarks = LongTextField(label=_("Test results and remarks"), required=False)
    files = FilesField()  # type: ignore[assignment]
    prefilled = ("delivered_on",)

    def prepare(self) -> None:
        super().prepare()
        field, term = self.fields["delivered_on"], self.subject.product.vocabulary.delivery
        field.initial = self.subject.agreement.today
        field.label, field.help_text = term.word, term.gloss
