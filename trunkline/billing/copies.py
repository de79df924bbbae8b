"""What a document copies, so that later changes to master data cannot reach it."""

from pydantic import BaseModel, TypeAdapter

from trunkline.accounts.models import Party
from trunkline.billing.vat import VatBand
from trunkline.core.fields import TypedJSONField


class PartyCopy(BaseModel, frozen=True):
    name: str
    street: str
    postcode: str
    city: str
    province: str
    country: str
    vat_number: str
    registration_number: str
    e_invoice_address: str
    email: str
    kind: str = ""
    iban: str = ""
    bank: str = ""
    legal_footer: str = ""

    @classmethod
    def of(cls, party: Party) -> "PartyCopy":
        return cls.model_validate(party, from_attributes=True)


class PartyField(TypedJSONField):
    adapter = TypeAdapter(PartyCopy)


class VatBandsField(TypedJSONField):
    adapter = TypeAdapter(list[VatBand])
