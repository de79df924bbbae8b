from typing import Any

from django import template

from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.drafting.master_data import gaps_of
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.last_days import count_outliving
from trunkline.billing.models import Transmission
from trunkline.billing.pages import TABS
from trunkline.web.pages import Link

register = template.Library()


@register.inclusion_tag("billing/_tabs.html", takes_context=True)
def billing_tabs(context: template.RequestContext) -> dict[str, object]:
    request: Any = context.request
    tabs: tuple[Link, ...] = TABS if request.user.has_perm(Permission.OVERSEE) else ()
    if tabs and not _has_e_invoices(request.user):
        tabs = tuple(tab for tab in TABS if tab.url_name not in ("transmission-list", "batch-list"))
    return {
        "tabs": [tab for tab in tabs if request.user.has_perm(tab.permission)],
        "here": request.resolver_match.url_name,
    }


def _has_e_invoices(user: User) -> bool:
    sellers = Provider.visible_to(user).filter(country__in=FORMATS)
    return sellers.exists() or Transmission.visible_to(user).exists()


register.filter("invoicing_gaps", gaps_of)
register.filter("services_outliving", count_outliving)
