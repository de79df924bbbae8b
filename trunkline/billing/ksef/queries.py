from datetime import datetime
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from trunkline.accounts.models import Provider, User
from trunkline.billing.ksef.certificates import KeyPair
from trunkline.billing.models import KsefConnection, Transmission
from trunkline.core import clock


def sent_directly() -> Q:
    """The transmissions that Trunkline sends itself."""
    if not settings.SEND_E_INVOICES:
        return Q(pk__isnull=True)
    connections = KsefConnection.objects.filter(
        provider=OuterRef("provider"),
        provider__country="PL",
        is_on=True,
        sends_from__lte=OuterRef("document__issued_on"),
    )
    return Q(Exists(connections))


def awaiting_number(transmissions: QuerySet[Transmission]) -> QuerySet[Transmission]:
    """Those whose buyer is mailed only when KSeF has numbered them."""
    return transmissions.filter(
        sent_directly(), status__in=Transmission.UNDER_WAY, is_offline=False
    )


def connection_state(provider: Provider) -> dict[str, Any]:
    """All that may be shown of it."""
    connection = KsefConnection.objects.filter(provider=provider).first()
    connection = connection or KsefConnection(sends_from=clock.today(provider.zone))

    def valid_until(stored: object) -> datetime | None:
        return KeyPair.of(stored).valid_until if stored and isinstance(stored, str) else None

    shown = ("is_on", "environment", "sends_from", "last_contact", "problem")
    return {name: getattr(connection, name) for name in shown} | {
        "has_token": bool(connection.token),
        "certificate_valid_until": valid_until(connection.secret_certificate),
        "offline_certificate_valid_until": valid_until(connection.secret_offline_certificate),
        "installation_sends": settings.SEND_E_INVOICES,
    }


def polish_providers(user: User) -> QuerySet[Provider]:
    return Provider.visible_to(user).filter(country="PL")
