from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from trunkline.accounts.models import Provider, User
from trunkline.billing.models import KsefConnection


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


def polish_providers(user: User) -> QuerySet[Provider]:
    return Provider.visible_to(user).filter(country="PL")
