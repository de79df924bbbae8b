"""What the order of a new service, its change and its notice have in common."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Self

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.products import ProductPart
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.questions import Answers, OwnAnswers
from trunkline.offers.defined.versions.catalogue import PublishedVersion, version_of
from trunkline.offers.defined.versions.pinned import OwnSpecification
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect, Json
from trunkline.orders.products.base import Product
from trunkline.orders.products.vocabulary import Section, Term, Vocabulary
from trunkline.orders.services.changes import in_service, service_menu
from trunkline.web.schema_forms import Options

_MOST_ANSWERS_IN_A_LABEL = 3


class OwnProduct(Product[OwnAnswers, OwnSpecification]):
    """One product of one version. `suffix` tells its change and its notice from itself."""

    specification = OwnSpecification
    suffix = ""

    def __init__(self, version: PublishedVersion, own_key: str) -> None:
        self.version, self.own_key = version, own_key
        self.service_key = f"{version.offer_key}.{own_key}"
        self.key = self.service_key + self.suffix

    @classmethod
    def of(cls, version: PublishedVersion, own_key: str) -> Self:
        return _made(cls, version, own_key)  # type: ignore[return-value]

    @property
    def part(self) -> ProductPart:
        return self.version.definition.document.products[self.own_key]

    @property
    def has_due_date(self) -> bool:
        return self.part.delivery is not None

    @cached_property
    def vocabulary(self) -> Vocabulary:  # type: ignore[override]
        words = self.version.definition.document.words
        return Vocabulary(
            Term(words.clock_start or _("Day 0"), _("The day from which the time to deliver runs")),
            Term(words.due or _("Due"), _("The last day for a delivery in time")),
            Term(words.delivery or _("Delivery"), _("The day from which fees run")),
            has_due_date=self.has_due_date,
        )

    def in_version(self, price_list_id: int | None) -> Self:
        version = version_of(price_list_id) if price_list_id else self.version
        return (
            self.of(version, self.own_key)
            if self.own_key in version.definition.document.products
            else self
        )

    def sections(self, specification: OwnSpecification) -> list[Section]:
        configuration = specification.configuration()
        asked = configuration.questionnaire
        rows = [
            (asked.label(n), Phrase.of(asked.shown(n, a)))
            for n, a in answers_in_order(configuration)
        ]
        return [Section(configuration.product.name, [(label, str(value)) for label, value in rows])]

    def answers_in(self, specification: Json) -> Json:
        return specification["answers"]

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {
            name: [("", _("Choose…")), *service_menu(agreement, keys)]
            for name, keys in self._services_asked().items()
        }

    def with_services_checked(self, answers: Answers, agreement: Agreement) -> Answers:
        """Each service that is named is the customer's, of the right product, and not ending."""
        checked = dict(answers)
        for name, keys in self._services_asked().items():
            if answers.get(name):
                checked[name] = answers[name].upper()
                named = in_service(agreement, keys).filter(reference=checked[name])
                notices = Order.objects.filter(
                    status__in=OPEN, items__effect=Effect.END, items__service__in=named
                )
                if not named.exists():
                    raise InvalidInput(_("You have no such service to order this for."), field=name)
                if notices.exists():
                    raise InvalidInput(_("Notice has been given for this service."), field=name)
        return checked

    def services_named_by(self, order: Order) -> list[Service]:
        answers = order.items.all()[0].specification["answers"]
        references = [answers.get(name) for name in self._services_asked()]
        return list(Service.objects.filter(reference__in=references)) if references else []

    def _services_asked(self) -> dict[str, list[str]]:
        return {
            name: [f"{self.version.offer_key}.{key}" for key in question.of]
            for name, question in self.part.questions.items()
            if question.type == "service"
        }


@lru_cache(maxsize=4096)
def _made(kind: type[OwnProduct], version: PublishedVersion, own_key: str) -> OwnProduct:
    return kind(version, own_key)


def answers_in_order(configuration: ConfiguredProduct) -> list[tuple[str, object]]:
    """Those that were given, in the order of their questions. The database may keep another."""
    names = configuration.product.questions
    return [(name, configuration.answers[name]) for name in names if configuration.is_given(name)]


def label_of(configuration: ConfiguredProduct) -> Phrase:
    """The product's name, with the answers that tell one service of it from another."""
    product, asked = configuration.product, configuration.questionnaire
    telling = [n for n, q in product.questions.items() if q.type in ("choice", "address")]
    names = product.title or telling[:_MOST_ANSWERS_IN_A_LABEL]
    shown = [asked.shown(n, configuration.answers[n]) for n in names if configuration.is_given(n)]
    return (
        Phrase("{part}: {label}", part=product.name, label=shown)
        if shown
        else Phrase.of(product.name)
    )
