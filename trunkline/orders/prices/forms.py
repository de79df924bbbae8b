from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Agreement, Provider
from trunkline.accounts.queries import offers_of
from trunkline.accounts.records import RecordForm
from trunkline.core import formatting
from trunkline.orders.models import AgreedPrice
from trunkline.orders.prices.operations import agree_price, change_agreed_price
from trunkline.orders.prices.queries import PriceTargets
from trunkline.web.forms import PercentField, reloads_form, show_only_for


def _target_field(label: Any, help_text: Any = "") -> forms.CharField:
    """A menu on the page. The operation checks the key, and names it if it is unknown."""
    return forms.CharField(label=label, help_text=help_text, required=False, widget=forms.Select)


class NewAgreedPriceForm(RecordForm):
    product = _target_field(_("Product"))
    line = _target_field(pgettext_lazy("of a price", "Line"))
    cell = _target_field(_("Figure of a table"), _("In place of a line."))
    percent_off = PercentField(label=_("Percent off"), required=False)
    amount = forms.DecimalField(
        label=_("Or a fixed amount"),
        help_text=_("For a product alone, it is what each service costs a month."),
        required=False,
        min_value=0,
        max_digits=15,
        decimal_places=6,
    )

    class Meta:
        model = AgreedPrice
        fields = [
            *("agreement", "provider", "offer_key", "product", "line", "cell"),
            *("percent_off", "amount", "first_day", "last_day", "reason"),
        ]
        help_texts = {
            "first_day": _("For what is quoted or ordered from this day. Empty for today."),
            "last_day": _("A service keeps the price that it was ordered at, also after this day."),
            "reason": _("The customer reads this in the working of each price."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        agreement = fields["agreement"]
        agreement.queryset = agreement.queryset.select_related("customer")
        agreement.label_from_instance = lambda each: f"{each.customer} · {each}"
        agreement.empty_label = _("All customers of one provider")
        offers = [(offer.key, offer.name) for offer in offers_of(self.user)]
        fields["offer_key"].choices = [("", _("Choose…")), *offers]
        for name in ("provider", "offer_key"):
            show_only_for(fields[name], "agreement", [""])
        for name in ("agreement", "provider", "offer_key"):
            reloads_form(fields[name])
        self._fill_menus(self._targets())

    def perform(self) -> AgreedPrice:
        return agree_price(actor=self.user, record=self.instance)

    def _targets(self) -> PriceTargets | None:
        agreement, provider, offer_key = map(self._chosen, ("agreement", "provider", "offer_key"))
        if isinstance(agreement, Agreement):
            return PriceTargets(agreement.offer_key, agreement.provider_id)
        if not offer_key:
            return None
        return PriceTargets(offer_key, provider.pk if isinstance(provider, Provider) else None)

    def _chosen(self, name: str) -> Any:
        try:
            return self.fields[name].clean(self[name].value())
        except forms.ValidationError:
            return None

    def _fill_menus(self, targets: PriceTargets | None) -> None:
        menus: dict[str, list[Any]] = {
            "product": [("", _("Any product")), *(targets.products.items() if targets else ())],
            "line": [("", _("Every line")), *(targets.lines.items() if targets else ())],
            "cell": [("", _("None"))],
        }
        cells = targets.cells.items() if targets else ()
        for table, own in groupby(cells, lambda pair: str(pair[1].table)):
            choices = [(key, f"{c.label} ({formatting.number(c.value)})") for key, c in own]
            menus["cell"].append((table, choices))
        for name, menu in menus.items():
            widget: Any = self.fields[name].widget
            widget.choices = menu


class AgreedPriceForm(RecordForm):
    """What can still be changed. For other terms, it is withdrawn and another is agreed."""

    class Meta:
        model = AgreedPrice
        fields = ["last_day", "reason"]

    def perform(self) -> AgreedPrice:
        return change_agreed_price(actor=self.user, record=self.instance)
