from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import KeyedInPage
from trunkline.activity.views import SubjectPage
from trunkline.offers.leased_lines.models import Transfer
from trunkline.offers.leased_lines.transfers.actions import (
    TRANSFER_ACTIONS,
    TransferForm,
    transfers_for,
)
from trunkline.offers.leased_lines.transfers.operations import offer_transfer
from trunkline.orders.ordering.queries import orders_for
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link, ListPage
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table


class TransferFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name", "to_agreement__customer__name")


class TransferTable(Table):
    reference = LinkColumn(_("Takeover"))
    label = tables.Column(_("Who"), orderable=False)
    status = StatusColumn(_("Status"))
    first_day = DayColumn(_("From"))


class TransfersPage(ListPage):
    permission = Permission.VIEW
    title = _("Takeovers")
    intro = _("Leased lines pass to another customer once both agree (Allegato A §2.1).")
    empty_text = _("No takeover has been offered.")
    table_class = TransferTable
    filterset_class = TransferFilters
    links = (Link(_("Offer a takeover"), "transfer-add", Permission.ORDER),)

    def get_queryset(self) -> QuerySet[Transfer]:
        return transfers_for(self.user)


class OfferTransferPage(KeyedInPage):
    title = submit_label = _("Offer a takeover")
    intro = _(
        "The new owner pays the fee."
        " They see each service's monthly fee and term, and never your invoices."
    )
    done_message = _("The other side has been told.")

    def get_form(self, **submitted: Any) -> TransferForm:
        return TransferForm(user=self.user, **submitted)

    def perform(self, form: TransferForm) -> str:
        return offer_transfer(actor=self.user, **form.cleaned_data).get_absolute_url()


class TransferPage(SubjectPage):
    template_name = "leased_lines/transfer.html"
    actions = TRANSFER_ACTIONS
    visible = staticmethod(transfers_for)

    def get_context(self, subject: Transfer) -> dict[str, Any]:
        return {"order": orders_for(self.user).filter(pk=subject.order_id or 0).first()}
