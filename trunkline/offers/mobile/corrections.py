"""What a correction must know of SIMs."""

from datetime import date

from django.db.models import Q, Value
from django.db.models.functions import Greatest
from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidFields, NotOffered
from trunkline.offers.mobile.product_keys import SIM
from trunkline.orders.corrections.terms import CorrectionTerms, Detail
from trunkline.orders.models import Order, Service, ServiceVersion
from trunkline.orders.plans import Json


class MobileCorrections(CorrectionTerms):
    def details(self, product_key: str, specification: Json) -> list[Detail]:
        """A new holder is an order, since personal use follows from it."""
        if product_key != SIM:
            return []
        return [Detail("cost_centre", _("Cost centre"), specification.get("cost_centre", ""))]

    def check_details(self, product_key: str, specification: Json) -> None:
        if not 0 < len(specification["cost_centre"]) <= 40:
            message = _("Give at most %(count)s characters.") % {"count": 40}
            required = str(_("This field is required."))
            raise InvalidFields(
                {"cost_centre": message if specification["cost_centre"] else required}
            )

    def reopen(self, order: Order) -> None:
        """Its SIMs get their numbers with their delivery."""
        if order.facts.pop("cards", None):
            order.save(update_fields=["facts"])

    def require_possible(self, service: Service) -> None:
        if service.product_key != SIM:
            return
        own, last = service.latest_version.specification, service.ended_on or date.max
        others = ServiceVersion.objects.filter(
            Q(specification__number=own["number"])
            | Q(specification__iccid=own.get("iccid") or "-"),
            Q(valid_to=None) | Q(valid_to__gte=Greatest("valid_from", Value(service.started_on))),
            agreement__provider=service.agreement.provider_id,
            valid_from__lte=last,
        )
        if other := others.exclude(service=service).first():
            message = _("%(other)s has the same number or ICCID on some of these days.")
            raise NotOffered(message % {"other": other.service})
