import django_tables2 as tables
from django import forms
from django.utils.choices import CallableChoiceIterator
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.orders.details.models import CircuitPattern
from trunkline.orders.products.registry import product_choices
from trunkline.web.tables import FlagColumn, LinkColumn, Table


class CircuitPatternForm(RecordForm):
    class Meta:
        model = CircuitPattern
        fields = ["product_key", "pattern", "next_number", "is_active"]
        # Only a menu, since the API's public schema must name no own offer's products.
        widgets = {"product_key": forms.Select(choices=CallableChoiceIterator(product_choices))}


class CircuitPatternTable(Table):
    product_key = LinkColumn(_("Product"))
    pattern = tables.Column(_("Pattern"))
    next_number = tables.Column(_("Next id"))
    is_active = FlagColumn(_("In use"))

    def render_product_key(self, record: CircuitPattern) -> str:
        return str(record)

    def render_next_number(self, record: CircuitPattern) -> str:
        return record.filled(record.next_number, clock.now().date())


CIRCUIT_PATTERNS = RecordKind(
    name="circuit-pattern",
    title=_("Circuit ids"),
    intro=_("A new service gets its circuit id from its product's pattern when it is delivered."),
    add_label=_("Add a pattern"),
    form=CircuitPatternForm,
    table=CircuitPatternTable,
    search_in=("product_key", "pattern"),
    read_permission=Permission.ADMINISTER,
)
