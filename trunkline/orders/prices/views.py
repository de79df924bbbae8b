from functools import cache, cached_property
from typing import Any

import django_tables2 as tables
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.records import RecordKind
from trunkline.accounts.roles import Permission
from trunkline.orders.models import AgreedPrice
from trunkline.orders.prices import operations
from trunkline.orders.prices.forms import AgreedPriceForm, NewAgreedPriceForm
from trunkline.orders.prices.queries import PriceTargets, agreed_prices_for, terms_of
from trunkline.web.pages import FormPage
from trunkline.web.tables import DayColumn, StatusColumn, Table


class AgreedPriceTable(Table):
    reason = tables.Column(_("Reason"), linkify=True)
    customer = tables.Column(_("Customer"), empty_values=(), order_by="agreement__customer__name")
    offer_key = tables.Column(_("Offer"))
    target = tables.Column(_("For"), empty_values=(), orderable=False)
    terms = tables.Column(_("Terms"), empty_values=(), orderable=False)
    first_day = DayColumn(_("First day"))
    last_day = DayColumn(_("Last day"))
    status = StatusColumn(_("Status"))

    @cached_property
    def _targets(self) -> Any:
        return cache(PriceTargets)

    def render_customer(self, record: AgreedPrice) -> str:
        if record.agreement:
            return record.agreement.customer.name
        return _("All customers of %(provider)s") % {"provider": record.provider}

    def render_target(self, record: AgreedPrice) -> str:
        return self._targets(record.offer_key, record.provider_id).describe(record)

    def render_terms(self, record: AgreedPrice) -> str:
        return terms_of(record)


def _context(price: AgreedPrice, user: User) -> dict[str, object]:
    return {
        "target": PriceTargets(price.offer_key, price.provider_id).describe(price),
        "terms": terms_of(price),
        "may_approve": operations.may_approve(user, price),
    }


AGREED_PRICES = RecordKind(
    name="agreed-price",
    title=_("Agreed prices"),
    intro=_("What new orders cost in place of the list price. Running services keep theirs."),
    add_label=_("Agree on a price"),
    form=AgreedPriceForm,
    add_form=NewAgreedPriceForm,
    table=AgreedPriceTable,
    search_in=("reason", "agreement__reference", "agreement__customer__name"),
    read_permission=Permission.VIEW,
    related=("agreement__customer", "provider"),
    template_name="orders/agreed_price.html",
    context=_context,
)


class _AboutPrice(FormPage):
    permission = Permission.SELL

    @cached_property
    def price(self) -> AgreedPrice:
        return get_object_or_404(agreed_prices_for(self.user), pk=self.kwargs["pk"])

    def get_context(self) -> dict[str, Any]:
        return {"back_url": self.price.get_absolute_url()}


class ApprovePricePage(_AboutPrice):
    title = submit_label = _("Approve")
    intro = _("New orders then get this price.")

    def perform(self, form: Any) -> str:
        return operations.approve_price(actor=self.user, record=self.price).get_absolute_url()


class WithdrawPricePage(_AboutPrice):
    title = submit_label = _("Withdraw")
    intro = _("Quotes, orders and services that have this price keep it. New ones do not get it.")
    is_destructive = True

    def perform(self, form: Any) -> str:
        return operations.withdraw_price(actor=self.user, record=self.price).get_absolute_url()
