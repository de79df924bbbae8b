from typing import Any

import django_filters
import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import offer_choices
from trunkline.accounts.queries import keep_to_offers_in_use
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import in_force_for
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table
from trunkline.web.templatetags.ui import status_badge


class PriceListFilters(SearchFilterSet):
    search_in = ("name",)

    offer = django_filters.ChoiceFilter(
        "offer_key", label=_("Offer"), choices=offer_choices, empty_label=_("Any offer")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.request is not None:
            keep_to_offers_in_use(self.form.fields["offer"], self.request.user)


class PriceListTable(Table):
    name = LinkColumn(_("Version"))
    offer_key = tables.Column(_("Offer"))
    provider = tables.Column(_("Only for"))
    valid_from = DayColumn(_("In force from"))
    status = StatusColumn(_("Status"))

    in_force: frozenset[int] = frozenset()

    def before_render(self, request: Any) -> None:
        self.in_force = frozenset(in_force_for(request.user))

    def render_status(self, record: PriceList) -> str:
        if record.pk in self.in_force:
            return format_html('<span class="badge tone-blue">{}</span>', _("In force"))
        return status_badge(record)

    def value_status(self, record: PriceList) -> str:
        return str(record.get_status_display())

    def render_name(self, record: PriceList) -> str:
        return str(record)
