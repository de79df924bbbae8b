"""The demo's companies and people. All are invented."""

from dataclasses import dataclass
from io import BytesIO
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.contrib.auth.hashers import make_password
from django.utils.translation import gettext_lazy as _
from stdnum import luhn

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.branding.operations import set_logo
from trunkline.accounts.models import Customer, Party, Provider, User
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import PROVIDER_ROLES, Role

ZONE = ZoneInfo("Europe/Rome")
PASSWORD = "demo"
SIGN_INS = {
    "customer": _("Orders for Esempio Reti"),
    "customer2": _("Orders for another company"),
    "fleet": _("Manages a town's mobile phones"),
    "operator": _("Exchanges calls with the Polish provider"),
    "staff": _("Back office of the provider"),
    "admin": _("Price lists, customers and users"),
}

PartyT = TypeVar("PartyT", bound=Party)


@dataclass(frozen=True)
class Cast:
    provider: Provider
    french_provider: Provider
    polish_provider: Provider
    admin: User
    staff: User
    second_clerk: User
    customer: User
    customer2: User
    customer3: User
    fleet_manager: User
    operator: User
    applicant: User


def sign_in_sheet() -> list[str]:
    rows = [f"  {name:<10} {role}" for name, role in SIGN_INS.items()]
    return [f"Sign in as one of these; the password is {PASSWORD}", *rows]


def _logo(colour: str) -> BytesIO:
    """Three stations on a line."""
    from PIL import Image, ImageDraw

    picture, file = Image.new("RGB", (360, 120), "white"), BytesIO()
    pen = ImageDraw.Draw(picture)
    pen.line((60, 60, 300, 60), colour, 14)
    for x in (60, 180, 300):
        pen.ellipse((x - 40, 20, x + 40, 100), "white", colour, 14)
    picture.save(file, "PNG")
    return BytesIO(file.getvalue())


def create_cast() -> Cast:
    provider = _company(
        Provider,
        1,
        "Telefonia Immaginaria S.p.A.",
        "immaginaria",
        "00184",
        "Roma",
        "RM",
        code="IMMA",
        escalation_email="duty-manager@immaginaria.example",
        iban="IT60X0542811101000000123456",
        legal_footer="Società inventata, a scopo dimostrativo",
        colour="#0f766e",
        terms_of_sale="Condizioni inventate, a scopo dimostrativo. Vale il contratto quadro.",
    )
    french_provider = Provider(
        name="Fibre Imaginaire SAS",
        street="5 quai de l’Exemple",
        postcode="33000",
        city="Bordeaux",
        country="FR",
        vat_number="FR11999999998",
        registration_number="999999998",
        email="adv@fibre-imaginaire.example",
        code="FIMA",
        time_zone="Europe/Paris",
        iban="FR1420041010050500013M02606",
        legal_footer="Société inventée, à titre de démonstration",
        colour="#7c3aed",
    )
    polish_provider = Provider(
        name="Telefonia Zmyślona sp. z o.o.",
        street="ul. Wymyślona 1",
        postcode="09-400",
        city="Płock",
        country="PL",
        vat_number="PL9999999999",
        email="hurt@telefonia-zmyslona.example",
        code="ZMYS",
        time_zone="Europe/Warsaw",
        iban="PL61109010140000071219812874",
        bank="Bank Przykładowy S.A., ul. Wymyślona 2, Płock",
        takes_applications=True,
        legal_footer="Spółka zmyślona na potrzeby pokazu",
    )
    german_provider = Provider(
        name="Musterhafen Rechenzentrum GmbH",
        street="Musterweg 9",
        postcode="60314",
        city="Frankfurt am Main",
        country="DE",
        vat_number="DE999999995",
        email="colocation@musterhafen.example",
        code="MUST",
        time_zone="Europe/Berlin",
        iban="DE89370400440532013000",
        legal_footer="An invented company, for the demo",
        colour="#b45309",
    )
    british_provider = Provider(
        name="Nonesuch Backbone Ltd",
        street="1 Nonesuch Lane",
        postcode="E14 9ZZ",
        city="London",
        country="GB",
        vat_number="GB999999973",
        email="wholesale@nonesuch.example",
        code="NONE",
        time_zone="Europe/London",
        iban="GB82WEST12345698765432",
        legal_footer="An invented company, for the demo",
        colour="#be123c",
    )
    for record in (french_provider, polish_provider, german_provider, british_provider):
        save_record(actor=SYSTEM, record=record)
    set_logo(actor=SYSTEM, provider=provider, file=_logo(provider.colour))
    first = _company(Customer, 2, "Esempio Reti S.r.l.", "esempio-reti", "20124", "Milano", "MI")
    second = _company(Customer, 3, "Fittizia Telecom S.p.A.", "fittizia", "80143", "Napoli", "NA")
    third = _company(Customer, 4, "Ipotetica Dati S.r.l.", "ipotetica", "40121", "Bologna", "BO")
    town = _company(
        Customer,
        5,
        "Comune di Vallinventata",
        "vallinventata",
        "06100",
        "Vallinventata",
        "PG",
        kind=Customer.Kind.PUBLIC_BODY,
        e_invoice_address="UF0X0X",
    )
    password = make_password(PASSWORD)

    def person(username: str, name: str, role: Role, employer: Party) -> User:
        address = f"{name.lower().replace(' ', '.')}@{employer.email.partition('@')[2]}"
        customer = employer if isinstance(employer, Customer) else None
        user = User(
            username=username,
            name=name,
            email=address,
            role=role,
            customer=customer,
            password=password,
            acts_for_customers=username == "staff",
        )
        save_record(actor=SYSTEM, record=user)
        user.providers.set(Provider.objects.all() if role in PROVIDER_ROLES else [])
        return user

    def applicant(username: str, name: str, company: str, domain: str) -> User:
        employer = Customer.objects.create(
            name=company, email=f"biuro@{domain}.example", status=Customer.Status.APPLICANT
        )
        return person(username, name, Role.APPLICANT, employer)

    person("auditor", "Remo Revisore", Role.AUDITOR, provider)
    person("viewer", "Vera Vedetta", Role.VIEWER, first)
    return Cast(
        provider=provider,
        french_provider=french_provider,
        polish_provider=polish_provider,
        fleet_manager=person("fleet", "Flora Fantasia", Role.ACCOUNT_ADMIN, town),
        operator=applicant("operator", "Olga Przykladna", "Halo Fikcja sp. z o.o.", "halo-fikcja"),
        applicant=applicant("applicant", "Adam Zmyslony", "Urojona Sieć sp. z o.o.", "urojona"),
        admin=person("admin", "Ada Modello", Role.ADMIN, provider),
        staff=person("staff", "Sergio Sportello", Role.STAFF, provider),
        second_clerk=person("staff2", "Paola Pratica", Role.STAFF, provider),
        customer=person("customer", "Carla Campione", Role.ACCOUNT_ADMIN, first),
        customer2=person("customer2", "Fabio Finto", Role.ORDERER, second),
        customer3=person("customer3", "Ivo Ipotesi", Role.ORDERER, third),
    )


def _company(
    model: type[PartyT],
    serial: int,
    name: str,
    domain: str,
    postcode: str,
    city: str,
    province: str,
    **more: Any,
) -> PartyT:
    # Well formed, from a range far beyond the numbers that have been issued.
    digits = f"999999{serial}999"
    digits += luhn.calc_check_digit(digits)
    company = model(
        name=name,
        street=f"Via dell’Esempio {serial * 7}",
        postcode=postcode,
        city=city,
        province=province,
        country="IT",
        vat_number=f"IT{digits}",
        registration_number=digits,
        email=f"wholesale@{domain}.example",
        **{"e_invoice_address": f"fatture@pec.{domain}.example", **more},
    )
    return save_record(actor=SYSTEM, record=company)
