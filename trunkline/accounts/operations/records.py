"""Master data: providers, customers, agreements, and whatever else is Tracked."""

from dataclasses import asdict
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Agreement, Tracked
from trunkline.core.errors import InvalidFields

RecordT = TypeVar("RecordT", bound=Tracked)


@transaction.atomic
def save_record(*, actor: Actor, record: RecordT) -> RecordT:
    """Create or change a record. It must be within the actor's scope both before and after."""
    authorize(actor, record.kept_by, None if record._state.adding else record)
    try:
        record.full_clean()
    except ValidationError as error:
        problems = {
            "" if name == NON_FIELD_ERRORS else name: " ".join(texts)
            for name, texts in error.message_dict.items()
        }
        raise InvalidFields(problems) from None
    record.save_as(author(actor))
    authorize(actor, record.kept_by, record)
    return record


def open_agreement(*, actor: Actor, record: Agreement) -> Agreement:
    """Create an agreement with the billing terms that are usual for its offer."""
    for name, value in asdict(record.offer.billing).items():
        setattr(record, name, value)
    record.terms = record.offer_terms.model_dump(mode="json")
    return save_record(actor=actor, record=record)


def set_offer_terms(*, actor: Actor, agreement: Agreement, terms: dict[str, Any]) -> Agreement:
    agreement.terms = agreement.offer.terms.parse(terms).model_dump(mode="json")
    return save_record(actor=actor, record=agreement)
