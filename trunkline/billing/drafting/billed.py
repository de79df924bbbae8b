"""What has been billed for one thing: a month of a fee or discount, or a charge's revisions."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Q, QuerySet

from trunkline.billing.models import Charge, Line
from trunkline.core.money import ZERO, total
from trunkline.core.phrases import Phrase


@dataclass
class Billed:
    """What has been billed so far for one fee in one month. `lines` are in the order of issue."""

    lines: list[Line] = field(default_factory=list)

    @property
    def amount(self) -> Decimal:
        return total(line.amount for line in self.lines if not line.is_granted)

    @property
    def granted(self) -> Decimal:
        return max(-total(line.amount for line in self.lines if line.is_granted), ZERO)

    @property
    def standing(self) -> Decimal:
        """What the customer is still charged for it."""
        return total(line.amount for line in self.lines)

    @property
    def original(self) -> Line | None:
        """The line that a reduction corrects."""
        charged = [line for line in self.lines if line.amount > 0 and line.document.is_invoice]
        return charged[-1] if charged else None

    @property
    def original_discount(self) -> Line | None:
        """The line that a discount's reduction corrects."""
        given = [line for line in self.lines if line.amount < 0 and line.document.is_invoice]
        return given[-1] if given else None

    def target(self, owed: Decimal) -> Decimal:
        """What a credit note has waived is not credited again when less turns out to be owed."""
        return max(owed, self.granted) if self.granted else owed

    def steps(self, owed: Decimal) -> list[Phrase]:
        if self.target(owed) == owed:
            return []
        return [Phrase("{granted} of this was credited earlier.", granted=self.granted)]


def in_order_of_issue(lines: QuerySet[Line]) -> QuerySet[Line]:
    return lines.defer("heading", "description", "steps").order_by("pk")


def billed_by_source(sources: Iterable[str]) -> dict[str, Billed]:
    found = {source: Billed() for source in sources}
    billing = Line.objects.filter(charge__source__in=list(found))
    waiving = Line.objects.filter(corrects__charge__source__in=list(found), charge=None)
    for lines in (billing, waiving) if found else ():
        for line in in_order_of_issue(lines).select_related("charge", "corrects__charge"):
            charge = line.charge or (line.corrects and line.corrects.charge)
            assert isinstance(charge, Charge)
            found[charge.source].lines.append(line)
    return found


def billed_like(lines: Iterable[Line]) -> dict[Line, Billed]:
    """For each issued line, all that was billed for the same thing."""
    lines = list(lines)
    by_source = billed_by_source(line.charge.source for line in lines if line.charge)
    monthly = [line for line in lines if line.month]
    by_month = {(line.fee_id, line.adjustment_id, line.month): Billed() for line in monthly}
    related = Line.objects.filter(
        Q(fee__in={line.fee_id for line in monthly} - {None})
        | Q(adjustment__in={line.adjustment_id for line in monthly} - {None}),
        month__in={line.month for line in monthly},
    )
    for line in in_order_of_issue(related):
        if billed := by_month.get((line.fee_id, line.adjustment_id, line.month)):
            billed.lines.append(line)
    return {
        line: by_source[line.charge.source]
        if line.charge
        else by_month[line.fee_id, line.adjustment_id, line.month]
        for line in lines
    }
