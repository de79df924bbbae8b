"""The master data that this offer keeps."""

import django_tables2 as tables
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Tracked
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.activity.events import publish
from trunkline.offers.mobile.fleet.periods import DestinationsChanged
from trunkline.offers.mobile.models import Destination
from trunkline.web.tables import FlagColumn, LinkColumn, Table


class DestinationForm(RecordForm):
    class Meta:
        model = Destination
        fields = ["provider", "code", "zone", "name", "is_active"]
        labels = {"is_active": _("In use")}

    @transaction.atomic
    def perform(self) -> Tracked:
        destination = super().perform()
        publish(DestinationsChanged(provider_id=self.instance.provider_id))
        return destination


class DestinationTable(Table):
    code = LinkColumn(_("Numbers beginning"))
    zone = tables.Column(_("Lead to"))
    name = tables.Column(_("Note"))
    provider = tables.Column(_("Provider"), order_by="provider__name")
    is_active = FlagColumn(_("In use"))


DESTINATIONS = RecordKind(
    name="destination",
    title=_("Mobile destinations"),
    intro=_(
        "For numbers that no numbering plan places, such as voicemail or freephone."
        " Waiting records are then rated."
    ),
    add_label=_("Add a destination"),
    form=DestinationForm,
    table=DestinationTable,
    search_in=("code", "name"),
    related=("provider",),
)
