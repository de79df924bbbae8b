from datetime import date
from decimal import Decimal

from tests.portal.access.terms import (
    ADMIN,
    BOTH,
    ORDERERS,
    SIGNED_IN,
    STAFF,
    Access,
    own,
    record_urls,
    subject_urls,
)
from tests.support.world import LEASED_LINE
from trunkline.orders.models import IndexValue


def rules(world, things):
    value, _created = IndexValue.objects.get_or_create(
        name="CPI", month=date(2026, 1, 1), value=Decimal(100)
    )
    of_staff = "send set-terms price-line add-line take-out approve send-back revise mark-lost"
    both = [("", name) for name in ("approve", "withdraw")]
    both += [("api:", name) for _api, name in both]
    return {
        **subject_urls(
            "sales-quote", things.sales_quote, {STAFF: of_staff, ORDERERS: "accept decline"}
        ),
        "api:sales-quote-list": Access(SIGNED_IN, write=STAFF),
        "sales-quote-services": own(STAFF, things.draft_quote.reference, LEASED_LINE),
        "api:sales-quote-services": own(STAFF, things.sales_quote.reference),
        **subject_urls("repricing", things.repricing, {STAFF: "withdraw"}),
        "api:repricing-list": Access(SIGNED_IN, write=STAFF),
        **record_urls("agreed-price", things.agreed_price, SIGNED_IN, STAFF, BOTH),
        **{f"{api}agreed-price-{name}": own(STAFF, things.agreed_price.pk) for api, name in both},
        "api:agreement-price-targets": own(STAFF, world.agreement.pk),
        **record_urls("index-value", value, STAFF, ADMIN),
        **dict.fromkeys(["renewal-list", "api:renewal-list"], Access(SIGNED_IN)),
        **dict.fromkeys(
            ["renewal-end", "api:renewal-end", "api:renewal-end-preview"], Access(ORDERERS)
        ),
        **dict.fromkeys(
            [
                *("sales-quote-add", "sales-quote-prospect", "api:sales-quote-prospect"),
                *("repricing-add", "api:repricing-preview", "renewal-quote", "api:renewal-quote"),
            ],
            Access(STAFF),
        ),
    }
