"""The QR codes by which a buyer checks a printed invoice in KSeF."""

import hashlib
from base64 import b64encode
from dataclasses import dataclass

from django.conf import settings

from trunkline.billing.ksef.certificates import KeyPair
from trunkline.billing.models import Document, KsefConnection, Transmission
from trunkline.infrastructure.pdf import qr_url


@dataclass(frozen=True)
class KsefCodes:
    """`links` are by the words that the ministry wants under each code."""

    number: str
    links: dict[str, str]

    @property
    def pictures(self) -> list[tuple[str, str]]:
        return [(label, qr_url(link)) for label, link in self.links.items()]


def hash_of(xml: str) -> str:
    return b64encode(hashlib.sha256(xml.encode()).digest()).decode()


def codes_of(document: Document, xml: str) -> KsefCodes:
    """The first leads to the invoice. One that is given out offline also proves who issued it."""
    # Imported late: few processes need it.
    from ksef_client import KsefClientOptions
    from ksef_client.services.verification_link import VerificationLinkService

    transmission = Transmission.objects.get(document=document)
    if not xml:
        return KsefCodes(transmission.identifier, {})
    connection = KsefConnection.objects.filter(
        provider=transmission.provider_id, is_on=True, sends_from__lte=document.issued_on
    ).first()
    usual = connection.environment if connection else "test" if settings.DEMO else "production"
    api, pages = settings.KSEF_ADDRESSES[transmission.environment or usual]
    links = VerificationLinkService(KsefClientOptions(base_url=api, base_qr_url=pages))
    nip, digest = document.seller.vat_number.removeprefix("PL"), hash_of(xml)
    found = {
        transmission.identifier or "OFFLINE": links.build_invoice_verification_url(
            nip, document.issued_on, digest
        )
    }
    if connection and transmission.is_offline and not transmission.identifier:
        pair = KeyPair.of(connection.secret_offline_certificate)
        found["CERTYFIKAT"] = links.build_certificate_verification_url(
            seller_nip=nip,
            context_identifier_type="Nip",
            context_identifier_value=connection.nip,
            certificate_serial=pair.serial,
            invoice_hash=digest,
            signing_certificate_pem=pair.certificate,
            private_key_pem=pair.key,
        )
    return KsefCodes(transmission.identifier, found)
