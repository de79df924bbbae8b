"""The lists about prices and terms, which share one entry of the menu."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.web.pages import Link, ListPage

SALES_TABS = (
    Link(_("Sales quotes"), "sales-quote-list", Permission.VIEW),
    Link(_("Renewals"), "renewal-list", Permission.VIEW),
    Link(_("Agreed prices"), "agreed-price-list", Permission.VIEW),
    Link(_("Repricing"), "repricing-list", Permission.VIEW),
    Link(_("Indexes"), "index-value-list", Permission.OVERSEE),
)


class SalesTab(ListPage):
    tabs = SALES_TABS


DELIVERY_TABS = (
    Link(_("Orders"), "queue", Permission.OVERSEE),
    Link(_("Tasks"), "task-list", Permission.OVERSEE),
    Link(_("Board"), "task-board", Permission.OVERSEE),
    Link(_("Workload"), "task-workload", Permission.OVERSEE),
)
SETUP_TABS = (
    Link(_("Delivery plans"), "delivery-plan-list", Permission.ADMINISTER),
    Link(_("Circuit ids"), "circuit-pattern-list", Permission.ADMINISTER),
    Link(_("Custom fields"), "custom-field-list", Permission.ADMINISTER),
)
