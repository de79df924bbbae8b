"""Changing a running service of an own offer."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, NotOffered, Refusal
from trunkline.core.figures import PriceLine, one_off
from trunkline.core.money import minor_digits
from trunkline.core.periods import DAY, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.products import ChangeClause
from trunkline.offers.defined.formulas.functions import MOST_DAYS, whole
from trunkline.offers.defined.products.base import OwnProduct, label_of
from trunkline.offers.defined.products.guide import guide_for
from trunkline.offers.defined.products.new_services import variation_of
from trunkline.offers.defined.rules.agreed_cells import with_cells
from trunkline.offers.defined.rules.answers import settled, with_defaults
from trunkline.offers.defined.rules.commitment import leaving, term_months
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.questions import Answers, OwnAnswers, is_numeric
from trunkline.offers.defined.rules.rehearsal import rehearse
from trunkline.offers.defined.services.indexation import as_indexed, lines_on
from trunkline.offers.defined.versions.catalogue import PublishedVersion
from trunkline.offers.defined.versions.pinned import OwnSpecification, specification_of
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.prices.layers import changed_lines
from trunkline.orders.prices.moves import without_negotiated
from trunkline.orders.products.vocabulary import FormGuide, OrderKind
from trunkline.orders.services.agreed_prices import UNLISTED
from trunkline.orders.services.changes import SERVICE_FIELD, service_named


class OwnChange(OwnProduct):
    """The version in force says what may change, and at what fee.

    The service keeps its own version's prices, unless its term restarts or that version does not
    have what is now wanted.
    """

    suffix = ".change"
    name = _("Change")
    summary = _("What you leave as it is keeps its terms.")
    kind = OrderKind.MODIFICATION
    is_priced_on_delivery = True

    def __init__(self, version: PublishedVersion, own_key: str) -> None:
        super().__init__(version, own_key)
        self.acts_on, self.variation = (self.service_key,), variation_of(self)

    @cached_property
    def schema(self) -> type[OwnAnswers]:  # type: ignore[override]
        return self.version.definition.questionnaires[self.own_key].change_schema

    @property
    def has_due_date(self) -> bool:
        return super().has_due_date or all(change.days for change in self.part.changes)

    def first_answers(self, service: Service) -> Json:
        alterable = {name for change in self.part.changes for name in change.answers}
        return {
            n: a
            for n, a in service.latest_version.specification["answers"].items()
            if n in alterable
        }

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        try:
            service = service_named(answers.get(SERVICE_FIELD, ""), agreement, self)
        except InvalidInput:
            return FormGuide()
        was = specification_of(service.latest_version.specification)
        return guide_for(self._in_force(was, agreement.today).configuration(), answers)

    def plan(self, request: OwnAnswers, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        wanted = request.given()
        service = service_named(wanted.pop(SERVICE_FIELD), agreement, self)
        priced_on = date.fromisoformat(facts.get("priced_on", str(agreement.today)))
        day = date.fromisoformat(facts.get("effective_on", str(agreement.today)))
        version = service.latest_version
        was, paid = specification_of(version.specification), lines_on(version, day)
        altered = self._altered(was, wanted, agreement, facts)
        in_force = self._in_force(was, priced_on)
        judged = replace(
            with_defaults(replace(in_force.configuration(), answers=was.answers | altered))[0],
            old=with_defaults(in_force.configuration(paid=paid))[0],
        )
        judged = leaving(judged, was.commitment(service.started_on), day - DAY)
        clauses = self._clauses_for(altered, judged)
        restarts = any(clause.restarts_term for clause in clauses.values())
        new, now = self._priced(None if restarts else was, in_force, altered, service, day)
        if restarts:
            old_end, new_end = (
                was.commitment(service.started_on).end_at(day - DAY),
                term_end(day, term_months(now)),
            )
            new = new.model_copy(
                update={"term_from": day, "term_until": old_end if old_end > new_end else None}
            )
        recurring = changed_lines(
            lambda each: [
                line
                for line in with_cells(now, each.agreed_cells).lines
                if line.recurrence != "one_off"
            ],
            tariff,
            self.service_key,
            paid,
            places=minor_digits(service.currency),
        )
        recurring += [line for line in paid if line.key == UNLISTED]
        judged = replace(judged, paid={line.key: line for line in recurring})
        judged = with_cells(judged, tariff.agreed_cells)
        item = PlannedItem(
            label_of(now),
            new.stored(),
            [*self._fees(clauses, judged), *recurring],
            term_months(now) if restarts else 0,
            product_key=self.service_key,
            effect=Effect.CHANGE,
            service_id=service.pk,
            keeps_price_list=new.price_list == was.price_list,
        )
        own = {"priced_on": str(priced_on), "altered": list(altered), **self._days(clauses, judged)}
        label = Phrase("Change of {service}", service=service.label)
        return Plan(label, [item], own | facts, notes=self._notes(was, new, altered, restarts))

    def reserve(self, order: Order) -> None:
        rehearse(specification_of(order.items.get().specification).configuration())

    def is_varied(self, accepted: Json, planned: Json) -> bool:
        return self.variation is not None

    def _in_force(self, was: OwnSpecification, day: date) -> OwnSpecification:
        return was.model_copy(update={"price_list": self.version.price_list_id, "priced_on": day})

    def _altered(
        self, was: OwnSpecification, wanted: Answers, agreement: Agreement, facts: Json
    ) -> Answers:
        """Once it is placed, it alters just what it did then, whatever is back-dated before it."""
        if "effective_on" in facts:
            names = facts["altered"]
        else:
            names = [
                n
                for n, answer in wanted.items()
                if not self._is_same(n, answer, was.answers.get(n))
            ]
        if not names:
            raise InvalidInput(gettext("This changes nothing."))
        return self.with_services_checked({name: wanted[name] for name in names}, agreement)

    def _is_same(self, name: str, answer: object, before: object) -> bool:
        if is_numeric(self.part.questions[name]) and before is not None:
            return Decimal(str(answer)) == Decimal(str(before))
        return answer == before or not (answer or before)

    def _clauses_for(self, altered: Answers, judged: ConfiguredProduct) -> dict[int, ChangeClause]:
        """For each altered answer, the first clause that allows it. They are by their number."""
        found = {}
        for name in altered:
            covering = [
                (n, each) for n, each in enumerate(self.part.changes) if name in each.answers
            ]
            allowing = next(((n, each) for n, each in covering if judged.holds(each.when)), None)
            if allowing is None:
                raise NotOffered(gettext("The offer does not allow this change."), field=name)
            found[allowing[0]] = allowing[1]
        return found

    def _priced(
        self,
        kept: OwnSpecification | None,
        in_force: OwnSpecification,
        altered: Answers,
        service: Service,
        day: date,
    ) -> tuple[OwnSpecification, ConfiguredProduct]:
        if kept and kept.price_list != in_force.price_list:
            try:
                return with_answers(kept, altered, service, day)
            except Refusal:
                return with_answers(in_force, altered, service, day)
        return with_answers(kept or in_force, altered, service, day)

    def _fees(self, clauses: dict[int, ChangeClause], judged: ConfiguredProduct) -> list[PriceLine]:
        fees = []
        for number, clause in sorted(clauses.items()):
            label = Phrase.of(clause.label) if clause.label else Phrase("Change fee")
            if clause.fee:
                figure = judged.amount(clause.fee, label, clause.clause)
                line = one_off(f"change-{number + 1}", label, figure)
                fees.append(line.final() if _rests_on_paid(judged, clause.fee) else line)
        return fees

    def _days(self, clauses: dict[int, ChangeClause], judged: ConfiguredProduct) -> Json:
        """The longest time that any of its clauses allows."""
        usual = self.part.delivery.days if self.part.delivery else "0"
        ordered = judged.knowing(ordered_on=judged.priced_on)
        return {
            "days": max(
                max(whole(ordered.value(c.days or usual), MOST_DAYS), 0) for c in clauses.values()
            )
        }

    def _notes(
        self, was: OwnSpecification, new: OwnSpecification, altered: Answers, restarts: bool
    ) -> list[Phrase]:
        asked, notes = self.version.definition.questionnaires[self.own_key], []
        for name, answer in altered.items():
            before = asked.shown(name, was.answers[name]) if name in was.answers else "–"
            now = asked.shown(name, answer)
            notes.append(
                Phrase(
                    "{what}: from {before} to {now}.",
                    what=asked.label(name),
                    before=before,
                    now=now,
                )
            )
        if restarts:
            notes.append(Phrase("The term starts again with this change."))
        if new.price_list != was.price_list:
            notes.append(Phrase("The service moves to the offer's current prices and terms."))
        return notes


def _rests_on_paid(judged: ConfiguredProduct, fee: str) -> bool:
    """Whether a fee has the agreed prices in it already, and so must not be reduced again."""
    assert judged.old is not None
    if not any(line.listed for each in (judged, judged.old) for line in each.paid.values()):
        return False

    def at_list(each: ConfiguredProduct) -> ConfiguredProduct:
        return replace(
            each, paid={key: without_negotiated(line) for key, line in each.paid.items()}
        )

    return judged.value(fee) != replace(at_list(judged), old=at_list(judged.old)).value(fee)


def with_answers(
    specification: OwnSpecification, altered: Answers, service: Service, day: date
) -> tuple[OwnSpecification, ConfiguredProduct]:
    """Altered under that version, or refused by it. Answers that no longer apply are dropped."""
    indexed = as_indexed(specification, service.started_on, day)
    if altered.keys() - indexed.product.questions.keys():
        raise NotOffered(gettext("The offer does not allow this change."))
    filled, hidden = with_defaults(replace(indexed, answers=specification.answers | altered))
    answers = filled.answers | {name: altered[name] for name in hidden if name in altered}
    now = settled(replace(indexed, answers=indexed.questionnaire.schema.parse(answers).given()))
    return specification.model_copy(update={"answers": now.answers}), now
