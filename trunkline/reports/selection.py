"""What a dashboard or a figure is asked about: a period, and perhaps one offer, customer or so."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.branding.queries import sellers_to
from trunkline.accounts.lists.standard import customer_field, day_field, offer_field
from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.core.periods import DAY, Span, add_months
from trunkline.orders.products.lists import product_field

MOST_MONTHS = 120
# What rows are narrowed to, or broken down by, besides the month.
DIMENSIONS = {
    "offer": _("Offer"),
    "product": _("Product"),
    "customer": _("Customer"),
    "site": _("Site"),
    "cost_centre": _("Cost centre"),
    "cause": _("Cause"),
    "movement": _("Movement"),
    "age": _("Age"),
    "currency": _("Currency"),
}
# In a URL, an empty value means "any". This one means "those that have none".
NONE = "-"


@dataclass(frozen=True)
class Selection:
    """A user's question. `only` holds the one value that is wanted of some dimensions."""

    user: User
    days: Span
    only: dict[str, str] = field(default_factory=dict)

    def with_only(self, **more: str) -> "Selection":
        return Selection(self.user, self.days, self.only | more)

    @property
    def query(self) -> str:
        return urlencode({"first_day": self.days.first, "last_day": self.days.last, **self.only})


def today_for(user: User) -> date:
    seller = sellers_to(user).first()
    return clock.today(seller.zone if seller else ZoneInfo("UTC"))


def _periods(today: date) -> dict[str, Span]:
    month, quarter, year = (Span.period_of(today, months).first for months in (1, 3, 12))
    return {
        "": Span(add_months(month, -11), today),
        "month": Span(month, today),
        "last_month": Span.period_of(month - DAY),
        "quarter": Span(quarter, today),
        "last_quarter": Span.period_of(quarter - DAY, 3),
        "year": Span(year, today),
        "last_year": Span.period_of(year - DAY, 12),
    }


class SelectionForm(forms.Form):
    period = forms.ChoiceField(
        label=_("Period"),
        required=False,
        choices=[
            ("", _("Last 12 months")),
            ("month", _("This month")),
            ("last_month", pgettext_lazy("previous", "Last month")),
            ("quarter", _("This quarter")),
            ("last_quarter", _("Last quarter")),
            ("year", _("This year")),
            ("last_year", _("Last year")),
        ],
    )
    first_day = day_field(label=_("From"))
    last_day = day_field(label=_("To"))
    offer = forms.CharField(label=_("Offer"), required=False, max_length=40)
    product = forms.CharField(label=_("Product"), required=False, max_length=60)
    customer = customer_field(None)
    site = forms.CharField(required=False, strip=False, max_length=400, widget=forms.HiddenInput)
    cost_centre = forms.CharField(required=False, max_length=60, widget=forms.HiddenInput)
    cause = forms.CharField(required=False, max_length=20, widget=forms.HiddenInput)
    movement = forms.CharField(required=False, max_length=20, widget=forms.HiddenInput)
    age = forms.CharField(required=False, max_length=20, widget=forms.HiddenInput)
    currency = forms.CharField(required=False, max_length=3, widget=forms.HiddenInput)

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data)
        self.user, self.fields["customer"] = user, customer_field(user)
        if user.customer_id:
            self.fields["customer"].widget = forms.HiddenInput()

    def with_menus(self) -> "SelectionForm":
        """For a page. The parts of a product are in no menu, but a link may ask for one."""
        for name, menu in (
            ("offer", offer_field(self.user)),
            ("product", product_field(self.user)),
        ):
            choices, asked = list(menu.widget.choices), self.data.get(name)
            is_listed = not asked or asked in dict(choices)
            self.fields[name].widget = forms.Select(
                None, choices + [(asked, asked)] * (not is_listed)
            )
        return self

    def clean(self) -> None:
        asked = self.cleaned_data
        usual = _periods(today_for(self.user))[asked.get("period") or ""]
        last = asked.get("last_day") or usual.last
        self.days = Span(asked.get("first_day") or min(usual.first, last.replace(day=1)), last)
        if self.days.first > last:
            self.add_error("last_day", _("The last day comes before the first."))
        elif add_months(self.days.first, MOST_MONTHS) <= last:
            self.add_error("first_day", _("Choose a period of at most ten years."))

    @property
    def selection(self) -> Selection:
        given = {name: value for name in DIMENSIONS if (value := self.cleaned_data[name])}
        only = {name: str(getattr(value, "pk", value)) for name, value in given.items()}
        return Selection(self.user, self.days, only)
