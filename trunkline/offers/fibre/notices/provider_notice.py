"""Once a customer has refused a change, the provider too can end their services (article 7.1)."""

from datetime import date

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import price_list_for
from trunkline.offers.fibre.choices import Ground
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.product_keys import LINE, TERMINATION, TRUNK
from trunkline.offers.fibre.schemas.changes import Leaving
from trunkline.orders.models import Service
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.changes import require_turn

GIVE_NOTICE = Transition(
    Permission.SELL,
    (Service.Status.ACTIVE,),
    when=lambda service: (
        service.product_key in (LINE, TRUNK)
        and TermsNotice.refused_under(service.agreement) is not None
    ),
)


@transaction.atomic
def give_notice(*, actor: User, service: Service, last_day: date) -> None:
    GIVE_NOTICE.begin(actor, service)
    agreement, product = service.agreement, PRODUCTS[TERMINATION]
    order = open_agreed_order(
        actor=actor,
        agreement=agreement,
        product=product,
        request=Leaving(service=service.reference, last_day=last_day, ground=Ground.NEW_TERMS),
        price_list=price_list_for(agreement),
    )
    require_turn(order)
    product.reserve(order)


class NoticeForm(ActionForm):
    last_day = forms.DateField(label=_("Last day of service"))

    def prepare(self) -> None:
        self.initial = PRODUCTS[TERMINATION].first_answers(self.subject)


SERVICE_STEPS = [
    Action(
        "end-after-refusal",
        _("Give notice (article 7.1)"),
        GIVE_NOTICE,
        give_notice,
        _("The customer has been told."),
        NoticeForm,
        intro=_("The customer refuses a change, so either side can leave free of charge."),
        place="menu",
        is_destructive=True,
    )
]
