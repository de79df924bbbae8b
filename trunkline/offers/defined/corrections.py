"""What a correction must know of an own offer. It all follows from the questions."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.corrections.terms import CorrectionTerms, Detail
from trunkline.orders.plans import Json

_ADDRESS = {"street": _("Street"), "postcode": _("Postcode"), "city": _("City")}


class OwnCorrections(CorrectionTerms):
    def details(self, product_key: str, specification: Json) -> list[Detail]:
        return list(_details(specification))

    def needs(self, product_key: str, specification: Json) -> list[str]:
        questions = specification_of(specification).configuration().product.questions
        named = (
            specification["answers"].get(n) for n, q in questions.items() if q.type == "service"
        )
        return list(filter(None, named))


def _details(specification: Json) -> Iterator[Detail]:
    """The texts and addresses that were given, and that no formula reads."""
    asked, answers = (
        specification_of(specification).configuration().questionnaire,
        specification["answers"],
    )
    for name, question in asked.product.questions.items():
        if name not in asked.details or not answers.get(name):
            continue
        if question.type == "text":
            yield Detail(f"answers.{name}", asked.label(name), answers[name])
            continue
        for part, label in _ADDRESS.items():
            text = answers[name].get(part, "")
            yield Detail(f"answers.{name}.{part}", f"{asked.label(name)}, {label}", text)
