from dataclasses import dataclass, field

from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.orders.models import QuoteRevision, SalesQuote
from trunkline.orders.sales.options import QuoteOption
from trunkline.orders.sales.pricing import QuotePricer


def sales_quotes_for(user: User) -> QuerySet[SalesQuote]:
    return SalesQuote.visible_to(user).select_related("agreement__customer")


@dataclass(frozen=True)
class QuoteView:
    """A sales quote's prices as one user sees them. Staff see a draft at today's prices."""

    options: list[QuoteOption]
    revision: QuoteRevision | None
    obstacles: dict[int | None, str] = field(default_factory=dict)

    @classmethod
    def of(cls, quote: SalesQuote, user: User) -> "QuoteView":
        is_staff = user.has_perm(Permission.OVERSEE)
        revision = quote.revisions.last() if is_staff else quote.last_sent
        if revision is None or (is_staff and quote.status == SalesQuote.Status.DRAFT):
            options, obstacles = QuotePricer(quote).options()
            return cls(options, None, obstacles)
        return cls(revision.options, revision)
