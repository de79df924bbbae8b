from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.orders.models import Service
from trunkline.orders.renewals.endings import endable_services
from trunkline.orders.renewals.queries import terms_for
from trunkline.orders.services.queries import services_for

MOST_BOXES = 300


class _ServicesForm(forms.Form):
    services = forms.ModelMultipleChoiceField(
        Service.objects.none(),
        label=_("Services"),
        to_field_name="reference",
        widget=forms.CheckboxSelectMultiple,
    )

    def offer(self, allowed: QuerySet[Service], suggested: QuerySet[Service]) -> None:
        """Any that is `allowed` is taken, though a page shows only so many boxes."""
        field: Any = self.fields["services"]
        field.queryset = allowed
        ticked = allowed.filter(reference__in=(self["services"].value() or [])[:MOST_BOXES])
        shown = dict.fromkeys([*ticked, *suggested[:MOST_BOXES]])
        field.widget.choices = [(each.reference, f"{each} · {each.heading}") for each in shown]

    def clean_services(self) -> list[Service]:
        return list(self.cleaned_data["services"])


class RenewalQuoteForm(_ServicesForm):
    first_day = forms.DateField(
        label=_("First day of the new term"),
        required=False,
        help_text=_("Empty for the day after each term ends, or today if it is over."),
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        running = services_for(user).filter(status=Service.Status.ACTIVE, parent=None)
        named = running.filter(reference__in=(self["services"].value() or [])[:1])
        beside = terms_for(user).filter(agreement__in=named.values("agreement"))
        self.offer(running, beside.prefetch_related(None))


class EndServicesForm(_ServicesForm):
    last_day = forms.DateField(label=_("Last day of service"))
    shown_fee = forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The total that you saw. If it has risen, nothing is ordered."),
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        endable = endable_services(user)
        self.offer(endable, endable.order_by("committed_until", "pk"))
