"""What is booked on a Tronc, and whether more fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.queries import tariff_of
from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.fibre.choices import LineSpeed, TrunkKind, TrunkOffer
from trunkline.offers.fibre.models import Booking
from trunkline.offers.fibre.product_keys import LINE, TRUNK
from trunkline.offers.fibre.rules import trunk_check
from trunkline.offers.fibre.schemas.creation import LineOrder, TrunkOrder
from trunkline.offers.fibre.schemas.stored import TrunkSpecification, kept
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect

OPTION_PLUS_SPEED = LineSpeed.M100


def trunks_under(agreement: Agreement) -> QuerySet[Service]:
    """Those that can take a line: in service, and not under notice."""
    trunks = Service.objects.filter(agreement=agreement, product_key=TRUNK)
    ending = OrderItem.objects.filter(effect=Effect.END, order__status__in=OPEN).values("service")
    return trunks.filter(status=Service.Status.ACTIVE).exclude(pk__in=ending).order_by("pk")


class Load:
    """What is booked on a Tronc, and what it still has room for.

    A Best-Effort Tronc has no figures for capacity: the overbooking rule does not bind it.
    """

    def __init__(self, trunk: Service, without: Service | None = None) -> None:
        self._without = without
        self.trunk, version = trunk, trunk.version_on(trunk.agreement.today)
        self.ordered: TrunkOrder = TrunkSpecification.model_validate(version.specification).ordered
        self.tariff = tariff_of(version.price_list)
        self.is_best_effort = self.ordered.kind is TrunkOffer.BEST_EFFORT

    @cached_property
    def bookings(self) -> list[Booking]:
        booked = self.trunk.bookings.select_related("order", "line")
        return list(booked.exclude(line=self._without) if self._without else booked)

    @property
    def booked_mbps(self) -> int:
        return sum(booking.mbps for booking in self.bookings)

    @property
    def capacity_mbps(self) -> int | None:
        return self._figure("mbps")

    @property
    def limit_mbps(self) -> int | None:
        return self.capacity_mbps and self.capacity_mbps * (self._figure("overbooking") or 0) // 100

    @property
    def most_services(self) -> int | None:
        return self._figure("services")

    @property
    def free_svlan(self) -> int | None:
        return self.first_free_svlan()

    def first_free_svlan(self, *also_taken: object) -> int | None:
        taken = {*(booking.svlan for booking in self.bookings), *also_taken}
        return next((svlan for svlan in trunk_check.SERVICE_VLANS if svlan not in taken), None)

    def add(self, booking: Booking) -> list[Phrase]:
        """Count a booking in, if it fits, and say how the Tronc then stands."""
        if self.is_best_effort:
            message = _("A Best-Effort Tronc carries only Option Plus.")
            only_if(booking.use == Booking.Use.OPTION_PLUS, message, "trunk")
            trunk_check.check_svlan(booking.svlan, [other.svlan for other in self.bookings])
            steps = []
        else:
            *lines, new_line = (
                trunk_check.BookedLine(speed=LineSpeed(each.mbps), svlan=each.svlan)
                for each in (*self.bookings, booking)
            )
            request = trunk_check.TrunkInput(
                trunk=TrunkKind(self.ordered.kind), lines=lines, new_line=new_line
            )
            steps = trunk_check.trunk_check(request, self.tariff).steps[1:]
        self.bookings.append(booking)
        return steps

    def _figure(self, column: str) -> int | None:
        return (
            None if self.is_best_effort else self.tariff.count("trunks", self.ordered.kind, column)
        )


@dataclass(frozen=True)
class CapacityNeed:
    """What an order needs of one Tronc.

    `prefix` is where on the order form its Tronc and S-VLAN were given.
    """

    prefix: str
    use: str
    trunk: str
    svlan: int | None
    mbps: int


def needs_of(request: LineOrder) -> list[CapacityNeed]:
    bronze, plus = request.bronze, request.plus
    needs = [CapacityNeed("", Booking.Use.LINE, request.trunk, request.svlan, request.speed)]
    if bronze.chosen:
        needs.append(
            CapacityNeed(
                "bronze.",
                Booking.Use.BACKUP,
                bronze.trunk,
                bronze.svlan,
                bronze.speed or request.speed,
            )
        )
    if plus.chosen:
        needs.append(
            CapacityNeed(
                "plus.", Booking.Use.OPTION_PLUS, plus.trunk, plus.svlan, OPTION_PLUS_SPEED
            )
        )
    return needs


def fit(
    needs: Sequence[CapacityNeed], agreement: Agreement, line: Service | None = None
) -> tuple[list[Booking], list[Phrase]]:
    """Unsaved bookings for the needs that are complete, and how their Troncs would stand.

    They take the place of those of `line`.
    """
    named = trunks_under(agreement).filter(reference__in=[need.trunk for need in needs])
    loads = {trunk.reference: Load(trunk, line) for trunk in named}
    bookings: list[Booking] = []
    notes: list[Phrase] = []
    for need in needs:
        if need.trunk and need.trunk not in loads:
            raise InvalidInput(_("You have no such Tronc in service."), field=f"{need.prefix}trunk")
        if not need.trunk or need.svlan is None:
            continue
        load = loads[need.trunk]
        bookings.append(
            Booking(trunk=load.trunk, use=need.use, svlan=need.svlan, mbps=int(need.mbps))
        )
        try:
            notes += [
                Phrase("{trunk}: {note}", trunk=need.trunk, note=step)
                for step in load.add(bookings[-1])
            ]
        except NotOffered as refusal:
            raise NotOffered(
                refusal.message, field=need.prefix + refusal.field.rpartition(".")[2]
            ) from None
        if need.use == Booking.Use.BACKUP and needs[0].trunk:
            _check_pair(loads[needs[0].trunk].ordered, load.ordered)
    return bookings, notes


def book(order: Order, needs: Sequence[CapacityNeed], line: Service | None = None) -> None:
    """Of two orders that race for the last room, the second waits here and is then refused."""
    for need in needs:
        for field in ("trunk", "svlan"):
            if getattr(need, field) in ("", None):
                raise InvalidInput(
                    _("This is needed to place the order."), field=need.prefix + field
                )
    for trunk in trunks_under(order.agreement).filter(reference__in=[need.trunk for need in needs]):
        lock(trunk)
    bookings, _notes = fit(needs, order.agreement, line)
    for booking in bookings:
        # Until a change is delivered, its line holds both what it has and what it will need.
        held, _is_new = Booking.objects.get_or_create(
            trunk=booking.trunk,
            svlan=booking.svlan,
            defaults={"order": order, "use": booking.use, "mbps": booking.mbps},
        )
        if held.mbps < booking.mbps:
            held.mbps = booking.mbps
            held.save()


def settle(order: Order) -> None:
    """Once an order is closed, its lines hold exactly what they use."""
    lines = Service.objects.filter(pk__in=order.items.values("service"), product_key=LINE)
    # A line that is void is no longer its order's.
    is_void = Q(line__agreement=order.agreement_id, line__ended_on__lt=F("line__started_on"))
    Booking.objects.filter(Q(order=order) | Q(line__in=lines) | is_void).delete()
    for line in lines.exclude(status=Service.Status.ENDED):
        _hold_for(line)


def require_room(line: Service) -> None:
    """For a line that runs again after it had ended. Others may have taken its place since."""
    for need in needs_of(kept(line).ordered):
        trunk = Service.objects.get(reference=need.trunk)
        lock(trunk)
        _require_free(trunk, need, line)
        booking = Booking(trunk=trunk, use=need.use, svlan=need.svlan or 0, mbps=int(need.mbps))
        Load(trunk, without=line).add(booking)
    if not Booking.objects.filter(line=line).exists():
        _hold_for(line)


def _hold_for(line: Service) -> None:
    for need in needs_of(kept(line).ordered):
        assert need.svlan is not None
        trunk = Service.objects.get(reference=need.trunk)
        _require_free(trunk, need, line)
        trunk.bookings.create(line=line, use=need.use, svlan=need.svlan, mbps=int(need.mbps))


def _require_free(trunk: Service, need: CapacityNeed, line: Service) -> None:
    if taken := trunk.bookings.filter(svlan=need.svlan or 0).exclude(line=line).first():
        message = _("S-VLAN %(svlan)s on %(trunk)s has since been taken by %(holder)s.")
        raise NotOffered(message % {"svlan": need.svlan, "trunk": trunk, "holder": taken.holder})


def _check_pair(main: TrunkOrder, backup: TrunkOrder) -> None:
    only_if(
        main.kind == backup.kind,
        _("Both Troncs must be of one kind (article 5.1.2)."),
        "bronze.trunk",
    )
    only_if(
        main.pop != backup.pop,
        _("The two Troncs must be at different POPs (STAS 4.9)."),
        "bronze.trunk",
    )
