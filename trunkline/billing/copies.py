"""What a document copies, so that later changes to master data cannot reach it."""

from datetime import date

from pydantic import BaseModel, TypeAdapter
from stdnum import iban

from trunkline.accounts.models import Party
from trunkline.billing.tax.vat import VatBand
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
    bank_account: str = ""
    logo: str = ""
    colour: str = ""
    terms_of_sale: str = ""
    issues_factur_x: bool = False
    vat_on_debits: bool = False

    @classmethod
    def of(cls, party: Party) -> "PartyCopy":
        return cls.model_validate(party, from_attributes=True)

    @property
    def tax_identity(self) -> str:
        """With another, it is someone else as far as the state is concerned."""
        return self.vat_number or self.registration_number

    @property
    def name_and_address(self) -> tuple[str, ...]:
        return self.name, self.street, self.postcode, self.city, self.country

    @property
    def compact_iban(self) -> str:
        return iban.compact(self.iban)


class Citation(BaseModel, frozen=True):
    """An invoice that a credit note corrects, with the platform's identifier if it has one."""

    number: str
    issued_on: date
    identifier: str = ""
    # Issued by the system from which a service was moved in.
    is_elsewhere: bool = False


class Note(BaseModel, frozen=True):
    """A legal wording on an invoice.

    `purpose` names the tax rule's field, since e-invoices tell notes apart.
    """

    purpose: str
    text: str


class CitationsField(TypedJSONField):
    adapter = TypeAdapter(list[Citation])


class NotesField(TypedJSONField):
    adapter = TypeAdapter(list[Note])


class PartyField(TypedJSONField):
    adapter = TypeAdapter(PartyCopy)

    def get_prep_value(self, value: object) -> object:
        # A lookup such as `seller__country` compares one text inside the copy.
        return value if isinstance(value, str) else super().get_prep_value(value)


class VatBandsField(TypedJSONField):
    adapter = TypeAdapter(list[VatBand])
