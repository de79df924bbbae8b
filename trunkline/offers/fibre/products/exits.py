"""What ends with a line or a Tronc, and what that costs (articles 5.3.4, 5.5 and 7.1)."""

from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Q

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, one_off
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import Ground
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.products import base
from trunkline.offers.fibre.products.commitments import (
    committing_order,
    move_of_commitment,
    moved_until,
)
from trunkline.offers.fibre.products.line_items import (
    changed_items,
    committed_fee,
    ending,
    for_rest_of_commitment,
    option_plus_of,
)
from trunkline.offers.fibre.rules.termination import in_service
from trunkline.offers.fibre.schemas.creation import Backup, Plus
from trunkline.offers.fibre.schemas.stored import kept
from trunkline.orders.models import OrderItem, Service, ServiceVersion
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect, PlannedItem

_FREE = {
    Ground.PROVIDER_FAULT: Phrase("Leaving for the provider's fault is free.", clause="Art. 5.5"),
    Ground.NEW_TERMS: Phrase("Leaving on notified new terms is free.", clause="Art. 7.1"),
}

_ORDERED_SINCE = Phrase(
    "This commitment was ordered after the new terms were notified, so it stands.",
    clause="Art. 7.1",
)


@dataclass(frozen=True)
class Exit:
    last_day: date
    ground: Ground
    tariff: Tariff

    def of_line(self, line: Service) -> list[PlannedItem]:
        """Its Option Plus ends with it, and is part of its fee."""
        option = option_plus_of(line)
        return [self._ending(line, self._fee(line)), *([ending(option, [])] if option else [])]

    def of_trunk(self, trunk: Service) -> list[PlannedItem]:
        """Its lines end with it. Others lose the backup or Option Plus that it carried."""
        no_fee = base.free(Phrase("A Tronc has no monthly fee to run on.", clause="Art. 5.3.4"))
        items = [self._ending(trunk, no_fee)]
        gone_by_then = OrderItem.objects.filter(
            effect=Effect.END, order__status__in=OPEN, order__effective_on__lte=self.last_day + DAY
        ).exclude(order__items__service=trunk)
        carried = Service.objects.filter(pk__in=trunk.bookings.values("line"))
        for line in carried.exclude(pk__in=gone_by_then.values("service")).order_by("pk"):
            is_homed_here = kept(line).ordered.trunk == trunk.reference
            items += self.of_line(line) if is_homed_here else self._without(trunk, line)
        return items

    def _without(self, trunk: Service, line: Service) -> list[PlannedItem]:
        before = kept(line)
        lost = {
            name: nothing
            for name, nothing in (("bronze", Backup()), ("plus", Plus()))
            if getattr(before.ordered, name).trunk == trunk.reference
        }
        after = before.model_copy(update={"ordered": before.ordered.model_copy(update=lost)})
        items = changed_items(line, after, [], self.last_day + DAY, self.tariff, keeps_prices=True)
        if self._is_free(line):
            items[0] = replace(
                items[0], lines=[each for each in items[0].lines if each.key != "make_up"]
            )
        return items

    def _ending(self, service: Service, fee: Figure) -> PlannedItem:
        label = Phrase("End of {service}, {label}", service=service.reference, label=service.label)
        return ending(service, [one_off("termination", label, fee)])

    def _fee(self, line: Service) -> Figure:
        if self._is_free(line):
            return base.free(_FREE[self.ground])
        specification = kept(line)
        if specification.is_event:
            row = "return" if _shares_its_site(line) else "removal"
            return base.table_price("event_line", row, self.tariff)
        last_day, remarks = self.last_day, []
        if self.ground is Ground.NEW_TERMS:
            remarks.append(_ORDERED_SINCE)
        move = move_of_commitment(line)
        if move and (until := moved_until(move)):
            step = Phrase(
                "The commitment has moved with order {order}.",
                order=move.reference,
                clause="Annexe 6 §3",
            )
            if until >= (line.committed_until or until):
                return base.free(step)
            # The line has been committed anew since, and that part has not moved.
            last_day = max(last_day, until)
            remarks.append(step)
        committed = Span(line.started_on, line.committed_until or last_day)
        is_relieved = self.ground is Ground.INSOLVENCY
        owed = for_rest_of_commitment(
            line,
            committed_fee(line, self.last_day),
            last_day,
            lambda fee, day: in_service(fee, committed, day, is_relieved, self.tariff),
        )
        return Figure(amount=owed.amount, steps=[*remarks, *owed.steps])

    def _is_free(self, line: Service) -> bool:
        if self.ground is Ground.NEW_TERMS and not TermsNotice.refused_under(line.agreement):
            return predates_new_terms(line)
        return self.ground in _FREE


def predates_new_terms(line: Service) -> bool:
    """New terms free nobody from a commitment that was ordered after they were notified."""
    order = committing_order(line)
    notices = TermsNotice.objects.filter(agreement=line.agreement)
    freeing = notices.filter(
        Q(kind=TermsNotice.Kind.SUBSTANTIAL) | ~Q(status=TermsNotice.Status.NOTIFIED)
    )
    return order is None or freeing.filter(notified_on__gte=order.placed_on).exists()


def _shares_its_site(event_line: Service) -> bool:
    """With a permanent line, for which the NTE stays."""
    site = kept(event_line).facts
    return ServiceVersion.objects.filter(
        agreement=event_line.agreement,
        valid_to=None,
        service__product_key=LINE,
        specification__is_event=False,
        specification__facts__address=site.address,
        specification__facts__city=site.city,
    ).exists()
