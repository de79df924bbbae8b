from collections.abc import Sequence

from django.db.models import QuerySet

from trunkline.accounts.models import Agreement, Provider, User


def sellers_to(user: User) -> QuerySet[Provider]:
    """The providers that a user works for or buys from."""
    if user.customer_id:
        return Provider.objects.filter(pk__in=Agreement.visible_to(user).values("provider"))
    return Provider.visible_to(user)


def brand_among(sellers: Sequence[Provider] = ()) -> Provider | None:
    """Whose portal it is: the only one of a user's sellers or, without any, of the installation."""
    providers = list(sellers) or list(Provider.objects.all()[:2])
    return providers[0] if len(providers) == 1 else None
