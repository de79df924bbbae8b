"""Local closing days, as master data."""

from typing import Any

import django_tables2 as tables
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.queries import keep_to_offers_in_use
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.activity.events import publish
from trunkline.catalog.events import CalendarChanged
from trunkline.catalog.models import ClosingDay
from trunkline.web.tables import DayColumn, FlagColumn, LinkColumn, Table


@transaction.atomic
def save_closing_day(*, actor: Actor, record: ClosingDay) -> ClosingDay:
    save_record(actor=actor, record=record)
    publish(CalendarChanged(offer_key=record.offer_key))
    return record


class ClosingDayForm(RecordForm):
    class Meta:
        model = ClosingDay
        fields = ["day", "name", "is_observed"]

    def perform(self) -> ClosingDay:
        return save_closing_day(actor=self.user, record=self.instance)


class NewClosingDayForm(ClosingDayForm):
    class Meta(ClosingDayForm.Meta):
        fields = ["offer_key", "day", "name"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        keep_to_offers_in_use(self.fields["offer_key"])


class ClosingDayTable(Table):
    name = LinkColumn(_("Name"))
    day = DayColumn(_("Day"))
    offer_key = tables.Column(_("Calendar of"))
    is_observed = FlagColumn(_("Observed"))


CLOSING_DAYS = RecordKind(
    name="closing-day",
    title=_("Closing days"),
    intro=_("Beside national holidays. Closed tickets and placed orders keep their figures."),
    add_label=_("Add a closing day"),
    form=ClosingDayForm,
    add_form=NewClosingDayForm,
    table=ClosingDayTable,
    search_in=("name",),
    read_permission=Permission.VIEW,
)
