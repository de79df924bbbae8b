"""The back office's billing pages stand in one row of tabs."""

from datetime import datetime
from typing import Any, ClassVar

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.web.pages import Link, ListPage
from trunkline.web.tables import MomentColumn

TABS = (
    Link(_("Month end"), "month-end", Permission.OVERSEE),
    Link(_("Preview"), "billing", Permission.OVERSEE),
    Link(_("Runs"), "billing-run-list", Permission.OVERSEE),
    Link(_("E-invoices"), "transmission-list", Permission.OVERSEE),
    Link(_("Batches"), "batch-list", Permission.OVERSEE),
    Link(_("Charges and discounts"), "adjustment-list", Permission.OVERSEE),
    Link(_("Schedules"), "billing-schedule-list", Permission.OVERSEE),
    Link(_("Differences"), "difference-list", Permission.OVERSEE),
    Link(_("Checks"), "verification-list", Permission.ADMINISTER),
)


class TabPage(ListPage):
    permission: ClassVar[str] = Permission.OVERSEE


class ProviderMomentColumn(MomentColumn):
    def value(self, value: datetime, record: Any) -> datetime:
        return value.astimezone(record.provider.zone)
