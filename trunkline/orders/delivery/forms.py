from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm
from trunkline.activity.uploads import FilesField
from trunkline.web.forms import LongTextField


class DeliverForm(ActionForm):
    delivered_on = forms.DateField(label=_("Delivered on"))
    signed_by = forms.CharField(
        label=_("Signed for the customer by"), max_length=100, required=False
    )
    remarks = LongTextField(label=_("Test results and remarks"), required=False)
    files = FilesField()  # type: ignore[assignment]
    prefilled = ("delivered_on",)

    def prepare(self) -> None:
        field, term = self.fields["delivered_on"], self.subject.product.vocabulary.delivery
        field.initial = self.subject.agreement.today
        field.label, field.help_text = term.word, term.gloss
