from tests.portal.access.terms import (
    ADMIN,
    SIGNED_IN,
    STAFF,
    Access,
    own,
    record_urls,
    subject_urls,
)
from trunkline.billing.models import TaxRule


def rules(world, things):
    return {
        **record_urls("tax-rule", TaxRule.objects.first(), STAFF, ADMIN),
        **subject_urls("deposit", things.deposit, {STAFF: "record-payment record-refund"}),
        **subject_urls("invoice", things.invoice, {}),
        **dict.fromkeys(
            ["invoice-pdf", "api:invoice-pdf"], own(SIGNED_IN, things.invoice.reference)
        ),
        "billing": Access(STAFF),
        **dict.fromkeys(["billing-run", "api:billing"], own(STAFF, world.provider.pk)),
    }
