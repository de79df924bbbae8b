"""When an extension of a multipoint circuit or an RPV-D is due (Allegato B §7.1-7.2)."""

from collections.abc import Sequence
from datetime import date

from trunkline.catalog.tariff import Tariff
from trunkline.core.periods import DAY
from trunkline.core.phrases import Days, Phrase
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind
from trunkline.offers.leased_lines.rules.delivery import Allowance, sites_allowance


def extension_allowance(kind: ProductKind, added: Sequence[Circuit], tariff: Tariff) -> Allowance:
    """The fastest of the new sites and flows sets the time."""
    table = "delivery_extension"
    rows = (
        ["multipoint"]
        if kind is ProductKind.MULTIPOINT
        else [circuit.speed_class for circuit in added]
    )
    days = max(tariff.count(table, row, "days") for row in rows)
    return Allowance(days=days, what=Phrase("This extension"), clause=tariff.clause(table))


def due_behind_first_order(
    own_due: date,
    first_due: date,
    kind: ProductKind,
    sites_before: int,
    sites_after: int,
    tariff: Tariff,
) -> tuple[date, list[Phrase]]:
    """For an extension that is asked for while the first order is still being built."""
    clause, gap = tariff.clause("delivery_extension"), tariff.limit("extension_days")
    due, steps = max(own_due, first_due + gap * DAY), []
    if due != own_due:
        steps.append(
            Phrase(
                "It comes no sooner than {days} after the first order's DUC, {first}: {due}.",
                days=Days(gap),
                first=first_due,
                due=due,
                clause=clause,
            )
        )
    before, after = (
        sites_allowance(kind, sites, tariff).days for sites in (sites_before, sites_after)
    )
    if after > before:
        due += (after - before) * DAY
        steps.append(
            Phrase(
                "Going from {before} to {after} sites changes the class, which adds {days}: {due}.",
                before=sites_before,
                after=sites_after,
                days=Days(after - before),
                due=due,
                clause=clause,
            )
        )
    return due, steps
