from django.utils.translation import gettext_lazy as _

from tests.fifth_offer.racks.rules import penalty
from trunkline.core.calendars import Calendar
from trunkline.core.intervals import ratio
from trunkline.core.money import round_half_up
from trunkline.core.periods import DAY
from trunkline.core.phrases import Days, Phrase
from trunkline.sla.clocks import Availability, RepairTarget
from trunkline.sla.delivery.terms import DeliverySchedule, DeliveryTerms
from trunkline.sla.tickets.terms import FaultCause, RepairTerms


class RackDelivery(DeliveryTerms):
    def schedule(self, order, adjustments, tariff):
        days = tariff.limit("delivery_days")
        due = order.placed_on + days * DAY
        step = Phrase("{days} from the order: {due}.", days=Days(days), due=due, clause="§2")
        return DeliverySchedule(order.placed_on, due, [step])

    def penalty(self, order, day, monthly_fee, tariff):
        return penalty("late_day", max((day - order.due_on).days, 0), monthly_fee, tariff)


class RackUpkeep(RepairTerms):
    causes = {
        "power": FaultCause(_("Our power failed"), "§3", earns_penalty=True, is_downtime=True),
        "customer": FaultCause(_("The customer's own equipment"), "§3"),
    }

    def target(self, version, starts_at, tariff):
        allowed, always = (
            tariff.hours("guarantees", "repair_hours", "value"),
            Calendar(tariff.region),
        )
        step = Phrase("Power is back within {allowed}.", allowed=allowed, clause="§3")
        return RepairTarget(allowed, always, always, step)

    def repair_penalty(self, version, clock, until, fee, tariff):
        return penalty("late_repair", 1 if clock.late(until) else 0, fee, tariff)

    def availability(self, version, year, outages, fee, tariff):
        whole = tariff.region.whole_days(year)
        downtime = Calendar(tariff.region).measure_all(outages, within=whole)
        percent = 100 * (1 - ratio(downtime, whole.length))
        guaranteed = tariff.value("guarantees", "availability", "value")
        owed = penalty("low_availability", 1 if percent < guaranteed else 0, fee, tariff)
        return Availability(round_half_up(percent), guaranteed, downtime, whole.length, owed)
