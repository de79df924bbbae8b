"""How France's directory of e-invoice addresses knows a party."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _
from stdnum.fr import siret as sirets

from trunkline.accounts.models import Customer, Party
from trunkline.billing.copies import PartyCopy


def is_french_business(party: Party | PartyCopy) -> bool:
    return party.country == "FR" and getattr(party, "kind", "") != Customer.Kind.PERSON


def is_french_public_body(party: Party | PartyCopy) -> bool:
    return party.country == "FR" and getattr(party, "kind", "") == Customer.Kind.PUBLIC_BODY


def siren_of(party: Party | PartyCopy) -> str:
    """A SIRET starts with it, and a French VAT number ends with it."""
    registered = re.fullmatch(r"([0-9]{9})([0-9]{5})?", party.registration_number.replace(" ", ""))
    from_vat = party.vat_number[4:] if party.vat_number.startswith("FR") else ""
    return registered[1] if registered else from_vat


def siret_of(party: Party | PartyCopy) -> str:
    number = party.registration_number.replace(" ", "")
    return number if party.country == "FR" and re.fullmatch("[0-9]{14}", number) else ""


def service_code_of(party: Party | PartyCopy) -> str:
    """A public body's e-invoice address is that code, alone or after its SIREN and SIRET."""
    if not (is_french_public_body(party) and siret_of(party)):
        return ""
    address = party.e_invoice_address.strip().removeprefix(f"{siren_of(party)}_{siret_of(party)}")
    return "" if address == siren_of(party) else address.removeprefix("_")


def directory_address_of(party: Party | PartyCopy) -> str:
    if code := service_code_of(party):
        return f"{siren_of(party)}_{siret_of(party)}_{code}"
    return party.e_invoice_address.strip() or siren_of(party)


def gaps_of_french_party(party: Party) -> Iterator[str]:
    siren = siren_of(party)
    facts = {"name": party, "siren": siren}
    if is_french_public_body(party):
        if not sirets.is_valid(siret_of(party)):
            yield _("%(name)s needs its SIRET as registration number.") % facts
        elif not re.fullmatch(r"[\w.-]{1,100}", service_code_of(party), re.ASCII):
            yield _("%(name)s needs its service code as e-invoice address.") % facts
    elif not siren:
        yield _("%(name)s needs its SIREN as registration number.") % facts
    elif not re.fullmatch(rf"{siren}[\w.-]{{0,116}}", directory_address_of(party), re.ASCII):
        yield _("The e-invoice address of %(name)s must start with %(siren)s.") % facts
