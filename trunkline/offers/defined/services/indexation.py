"""Working a running service's lines out again, on the days that its indexation clause names."""

from dataclasses import replace
from datetime import date

from trunkline.core.errors import Refusal
from trunkline.core.figures import PriceLine, PriceMove
from trunkline.core.money import minor_digits
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.products import ANNIVERSARY, IndexationClause
from trunkline.offers.defined.rules.clocks import contract_year
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.versions.catalogue import later_versions, version_of
from trunkline.offers.defined.versions.pinned import OwnSpecification, specification_of
from trunkline.orders.models import ServiceVersion
from trunkline.orders.prices.moves import following, moves_of
from trunkline.orders.services.agreed_prices import UNLISTED
from trunkline.orders.services.operations import ServiceTerms
from trunkline.orders.services.variations import VariedTerms


def indexation_days(clause: IndexationClause, started_on: date, days: Span) -> list[date]:
    years = range(days.first.year, days.last.year + 1)
    if clause.day == ANNIVERSARY:
        ages = [year - started_on.year for year in years]
        each_year = [term_end(started_on, 12 * age) + DAY for age in ages if age > 0]
    else:
        each_year = [date.fromisoformat(f"{year}-{clause.day}") for year in years]
    return [day for day in each_year if days.first <= day <= days.last]


def as_indexed(specification: OwnSpecification, started_on: date, day: date) -> ConfiguredProduct:
    """A service at its listed price of that day. Without the clause, that never moves."""
    configuration = specification.configuration()
    if (clause := configuration.product.indexation) is None:
        return configuration
    since = Span(min(specification.priced_on, started_on), day)
    last = max(indexation_days(clause, started_on, since), default=date.min)
    return replace(
        with_tables_of(configuration, specification, day),
        priced_on=max(specification.priced_on, last),
        service_year=contract_year(started_on, max(last, started_on))[0],
    )


def with_tables_of(
    configuration: ConfiguredProduct, specification: OwnSpecification, day: date
) -> ConfiguredProduct:
    """With the tables by which later versions have reached running services by that day."""
    later = [each.definition for each in later_versions(version_of(specification.price_list), day)]
    return replace(configuration, tables=configuration.definition.tables_under(later))


def lines_on(
    version: ServiceVersion, day: date, coming: Definition | None = None
) -> list[PriceLine]:
    """What the service pays on that day, whether or not its indexation has been applied yet.

    `coming` is a draft, taken as published by then.
    """
    specification = specification_of(version.specification)
    indexed = as_indexed(specification, version.service.started_on, day)
    if indexed.product.indexation is None:
        return version.lines
    if coming:
        reaching = (
            k for k, part in coming.document.tables.items() if part.reaches_running_services
        )
        reached = {key: coming.tables[key] for key in reaching if key in indexed.tables}
        indexed = replace(indexed, tables={**indexed.tables, **reached})
    try:
        listed = [line for line in indexed.lines if line.recurrence != "one_off"]
    except Refusal:
        # A later table has no price for it, so it keeps the one that it has.
        return version.lines
    paid = {line.key: line for line in version.lines}
    lines = [_in_proportion(line, paid.get(line.key), indexed) for line in listed]
    return [*lines, *(line for line in version.lines if line.key == UNLISTED)]


def _in_proportion(
    line: PriceLine, before: PriceLine | None, indexed: ConfiguredProduct
) -> PriceLine:
    """An agreed amount moves as the listed one does."""
    if before is None or (before.listed is None and before.amount != line.amount):
        return line
    if not before.listed or before.listed == line.amount:
        return before
    moves = [move.model_copy(update={"is_a_discount": False}) for move in moves_of(before)]
    if any(move.amount is not None for move in moves):
        in_step = PriceMove(
            layer="kept",
            source=Phrase("Indexed in step with the list price"),
            index=(before.listed, line.amount),
            shows_list_price=before.list_price is not None,
            places=minor_digits(indexed.definition.document.currency),
        )
        moves.append(in_step)
    return following(line, moves)


def repricing_days(version: ServiceVersion, days: Span) -> list[date]:
    """Those of the clause, and the first days of later versions, which may bring a late index."""
    specification = specification_of(version.specification)
    if (clause := specification.configuration().product.indexation) is None:
        return []
    later = (
        each.valid_from for each in later_versions(version_of(specification.price_list), days.last)
    )
    own = indexation_days(clause, version.service.started_on, days)
    return sorted({*own, *(day for day in later if day >= days.first)})


def next_indexation(version: ServiceVersion, days: Span) -> VariedTerms | None:
    clause = specification_of(version.specification).configuration().product.indexation
    for day in dict.fromkeys([days.first, *repricing_days(version, days)]) if clause else ():
        if _amounts(lines := lines_on(version, day)) != _amounts(version.lines):
            assert clause is not None
            sentence = Phrase("The fees are indexed from {day}.", day=day, clause=clause.clause)
            terms = ServiceTerms(version.specification, version.price_list, lines)
            return VariedTerms(day, terms, sentence, tells_customer=True)
    return None


def _amounts(lines: list[PriceLine]) -> dict[str, object]:
    return {line.key: line.amount for line in lines}
