"""The lists about prices and terms, which share one entry of the menu."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.web.pages import Link, ListPage

SALES_TABS = (
    Link(_("Sales quotes"), "sales-quote-list", Permission.VIEW),
    Link(_("Renewals"), "renewal-list", Permission.VIEW),
    Link(_("Agreed prices"), "agreed-price-list", Permission.VIEW),
    Link(_("Repricing"), "repricing-list", Permission.VIEW),
    Link(_("Indexes"), "index-value-list", Permission.PROCESS),
)


class SalesTab(ListPage):
    tabs = SALES_TABS
