"""The master data that this package keeps."""

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.billing.models import TaxRule
from trunkline.billing.tables import TaxRuleTable

_WORDING = [field.name for field in TaxRule._meta.fields if field.name.endswith("_wording")]


class TaxRuleForm(RecordForm):
    class Meta:
        model = TaxRule
        fields = ["country", "valid_from", "rate", "stamp_threshold", "stamp_duty", *_WORDING]
        widgets = dict.fromkeys(_WORDING, forms.Textarea({"rows": 2}))


TAX_RULES = RecordKind(
    name="tax-rule",
    title=_("Tax rules"),
    intro=_("Rates and legal wording by date. Have your accountant check the bundled ones."),
    add_label=_("Add a tax rule"),
    form=TaxRuleForm,
    table=TaxRuleTable,
    search_in=("country",),
)
