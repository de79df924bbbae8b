from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.forms import WithCustomFields
from trunkline.accounts.custom_fields.queries import fields_on, under_offer
from trunkline.activity.actions import Action, ReasonForm
from trunkline.orders.corrections.terms import Detail
from trunkline.orders.details import operations
from trunkline.orders.details.operations import NOTES
from trunkline.orders.details.specifications import details_on
from trunkline.web.schema_forms import SchemaForm

GROUP = "details"


def _note(name: str, longest: int) -> forms.CharField:
    return forms.CharField(label=NOTES[name], max_length=longest, required=False)


class DetailsForm(WithCustomFields, ReasonForm):
    """A record's notes, then its offer's own details, then its custom fields."""

    edits = True
    groups = {
        **WithCustomFields.groups,
        GROUP: _("The offer's own details, by the names that `actions/` gives."),
    }

    customer_reference = _note("customer_reference", 60)
    cost_centre = _note("cost_centre", 60)
    site_contact = _note("site_contact", 200)

    def details(self) -> list[Detail]:
        raise NotImplementedError

    def prepare(self) -> None:
        subject, details = self.subject, self.details()
        if any(each.path.endswith("cost_centre") for each in details):
            del self.fields["cost_centre"]
        for each in details:
            field = forms.CharField(label=each.label, max_length=200, required=False)
            self.fields[f"{GROUP}.{each.path}"], field.initial = field, each.value
        offer = subject.agreement.offer_key
        self.add_custom_fields(under_offer(fields_on(type(subject)), offer), subject)
        for name in NOTES.keys() & self.fields.keys():
            self.fields[name].initial = getattr(subject, name)
        self.fields["reason"] = self.fields.pop("reason")

    def clean(self) -> dict[str, Any] | None:
        names = [name for name in self.cleaned_data if name.startswith(f"{GROUP}.")]
        self.cleaned_data[GROUP] = {n.partition(".")[2]: self.cleaned_data.pop(n) for n in names}
        return super().clean()


class OrderDetailsForm(DetailsForm):
    def details(self) -> list[Detail]:
        """Under the titles that the order form gives them."""
        order, details = self.subject, operations.details_of_order(self.subject)
        form = SchemaForm(order.product.schema, values=order.answers) if details else None
        return [e._replace(label=form.full_label(e.path) or e.label) for e in details if form]


class ServiceDetailsForm(DetailsForm):
    circuit_id = _note("circuit_id", 60)

    def details(self) -> list[Detail]:
        return [] if self.subject.parent_id else details_on(self.subject)


_INTRO = _("These bear on no price, penalty or term. Issued documents stay as they are.")

EDIT_ORDER = Action(
    "edit-details",
    _("Edit the details"),
    operations.EDIT_ORDER,
    operations.edit_order,
    _("Saved."),
    OrderDetailsForm,
    intro=_INTRO,
    place="menu",
)
EDIT_SERVICE = Action(
    "edit-details",
    _("Edit the details"),
    operations.EDIT_SERVICE,
    operations.edit_service,
    _("Saved."),
    ServiceDetailsForm,
    intro=_INTRO,
    place="menu",
)
