from typing import Any

from django import template

from trunkline.accounts.roles import Permission
from trunkline.billing.drafting.master_data import gaps_of
from trunkline.billing.last_days import count_outliving
from trunkline.billing.pages import TABS

register = template.Library()


@register.inclusion_tag("billing/_tabs.html", takes_context=True)
def billing_tabs(context: template.RequestContext) -> dict[str, object]:
    request: Any = context.request
    tabs = TABS if request.user.has_perm(Permission.PROCESS) else ()
    return {
        "tabs": [tab for tab in tabs if request.user.has_perm(tab.permission)],
        "here": request.resolver_match.url_name,
    }


register.filter("invoicing_gaps", gaps_of)
register.filter("services_outliving", count_outliving)
