from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM, Actor, authorize
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.activity.printouts import issue_printout
from trunkline.activity.transitions import Transition
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput, NotOffered, Refusal
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.delivery.fulfilment import work_out_again
from trunkline.orders.models import RepricedService, Repricing, Service
from trunkline.orders.repricing.previews import (
    RepricingPreview,
    RepricingRequest,
    preview_repricing,
)
from trunkline.orders.services.variations import vary

_Status = Repricing.Status
_LABEL = gettext_lazy("Put a repricing into effect")

WITHDRAW = Transition(Permission.SELL, (_Status.ANNOUNCED, _Status.IN_EFFECT), _Status.WITHDRAWN)


class RepricingDayCame(Event, frozen=True):
    repricing_id: int


class ServiceToReprice(Event, frozen=True):
    service_id: int


@transaction.atomic
def announce_repricing(*, actor: Actor, request: RepricingRequest) -> list[Repricing]:
    """One letter for each agreement with a service that it reaches."""
    for agreement in sorted(request.agreements, key=lambda each: each.pk):
        authorize(actor, Permission.SELL, agreement)
        lock(agreement)
    previews = preview_repricing(request)
    if not any(preview.rows for preview in previews):
        reasons = dict.fromkeys(str(why) for each in previews for _service, why in each.left_out)
        raise NotOffered(" ".join([_("No service can be repriced."), *list(reasons)[:3]]))
    return [_announce(actor, preview) for preview in previews if preview.rows]


@transaction.atomic
def withdraw_repricing(*, actor: Actor, repricing: Repricing, reason: str) -> None:
    """Once it is in effect, its services are worked out as if it had never been."""
    WITHDRAW.begin(actor, repricing)
    repricing.save()
    undone = Phrase("{reference} is withdrawn.", reference=repricing.reference)
    staying = []
    for service in _locked_services(repricing):
        if repricing.rows.filter(service=service, version__isnull=False).exists():
            try:
                with transaction.atomic():
                    work_out_again(actor, service, repricing.first_day - DAY, undone)
            except Refusal:
                staying.append(service.reference)
    sentence = Phrase("Withdrawn. The next run takes back what was billed of it.")
    if staying:
        sentence = Phrase(
            "{what} It stays for these, which have since ended or changed for good: {services}.",
            what=sentence,
            services=staying,
        )
    timeline.record(repricing, actor, sentence, remark=reason, tell=repricing.customer_addresses())


@subscribe(RepricingDayCame, _LABEL, name="orders.begin_repricing")
def begin_repricing(event: RepricingDayCame) -> None:
    repricing = Repricing.objects.select_for_update(no_key=True).get(pk=event.repricing_id)
    if repricing.status == _Status.ANNOUNCED:
        repricing.status = _Status.IN_EFFECT
        repricing.save()
        timeline.record(repricing, SYSTEM, Phrase("In effect from {day}.", day=repricing.first_day))
        for service_id in repricing.rows.values_list("service", flat=True):
            publish(ServiceToReprice(service_id=service_id))


@subscribe(ServiceToReprice, _LABEL, name="orders.reprice_service")
def reprice_service(event: ServiceToReprice) -> None:
    vary(Service.objects.select_for_update(no_key=True).get(pk=event.service_id))


def _announce(actor: Actor, preview: RepricingPreview) -> Repricing:
    repricing, agreement = preview.repricing, preview.repricing.agreement
    _require_authority(actor, preview)
    repricing.reference = next_reference("RPR", agreement.today.year)
    repricing.save()
    for row in preview.rows:
        row.repricing = repricing
    RepricedService.objects.bulk_create(preview.rows)
    letter = issue_printout(
        repricing,
        template="orders/print/repricing.html",
        title=Phrase("Notice of new prices"),
        filename=f"{repricing.reference}.pdf",
        context={"repricing": repricing, "rows": preview.rows, "totals": preview},
    )
    sentence = Phrase(
        "New prices from {day}. The services concerned go from {before} to {after} a month.",
        day=repricing.first_day,
        before=Money(preview.monthly_before, repricing.currency),
        after=Money(preview.monthly_after, repricing.currency),
    )
    told = repricing.customer_addresses()
    timeline.record(
        repricing, actor, sentence, remark=repricing.reason, tell=told, enclose=[letter]
    )
    schedule(
        RepricingDayCame(repricing_id=repricing.pk),
        at=start_of(repricing.first_day, agreement.zone),
    )
    return repricing


def _require_authority(actor: Actor, preview: RepricingPreview) -> None:
    """Or a cut would be a way round the approval of discounts."""
    threshold = preview.repricing.agreement.provider.approval_above
    cut = -(preview.repricing.percent or 0)
    if threshold is not None and cut > threshold and not actor.has_perm(Permission.ADMINISTER):
        raise InvalidInput(_("A cut as great as this is for an admin to make."), field="percent")


def _locked_services(repricing: Repricing) -> list[Service]:
    services = Service.objects.filter(pk__in=repricing.rows.values("service"))
    return list(services.select_for_update(no_key=True).order_by("pk"))
