from tests.portal.access.terms import (
    ADMIN,
    ORDERERS,
    SIGNED_IN,
    STAFF,
    Access,
    own,
    record_urls,
    subject_urls,
)
from trunkline.billing.models import TaxRule

INVOICE_ACTIONS = (
    "record-payment credit-lines credit-in-full record-answer hand-over-again"
    " write-off withdraw-interest give-out-offline keep-outside"
    " formal-notice draw-on-deposit demand-payment suspend-traffic"
)


ACCOUNT_ACTIONS = "record-payment set-off remind record-refund"
ACCOUNT_ACTIONS += " charge-interest waive-interest write-off-differences"


def each(names, access):
    return dict.fromkeys(names.split(), access)


def with_api(names, access):
    return {prefix + name: access for name in names.split() for prefix in ("", "api:")}


def rules(world, things):
    invoice, entry = things.invoice, things.bank_entry
    return {
        **record_urls("tax-rule", TaxRule.objects.first(), STAFF, ADMIN),
        **record_urls("billing-schedule", things.schedule, STAFF, ADMIN, ("provider",)),
        **subject_urls("deposit", things.deposit, {STAFF: "record-payment record-refund"}),
        **subject_urls("invoice", invoice, {STAFF: INVOICE_ACTIONS, ORDERERS: "dispute"}),
        **subject_urls("dispute", things.dispute, {STAFF: "accept reject", ORDERERS: "withdraw"}),
        **subject_urls("balance", invoice.account, {STAFF: ACCOUNT_ACTIONS}),
        **subject_urls("payment", things.payment, {STAFF: "reverse write-off"}),
        **record_urls("interest-rate", things.interest_rate, STAFF, ADMIN),
        **record_urls("ledger-account", things.ledger_account, STAFF, ADMIN, ("provider",)),
        **each("month-end interest-list closed-month-add api:closed-month-list", Access(STAFF)),
        "api:closed-month-detail": own(STAFF, things.closed_month.pk),
        "api:interest-list": Access(STAFF),
        "api:interest-detail": own(STAFF, invoice.reference),
        **with_api(
            "ksef-connection ksef-connection-try", Access(ADMIN, (things.polish_provider.pk,))
        ),
        "api:month-end": own(STAFF, world.provider.pk),
        "api:balance-interest": own(STAFF, invoice.account.reference),
        **subject_urls("adjustment", things.adjustment, {STAFF: "end correct withdraw"}),
        **each("api:adjustment-list", Access(SIGNED_IN, write=STAFF)),
        **with_api("invoice-pdf invoice-xml invoice-lines", own(SIGNED_IN, invoice.reference)),
        "api:invoice-items": own(SIGNED_IN, invoice.reference),
        "api:balance-statement": own(SIGNED_IN, invoice.account.reference),
        **with_api(
            "billing-run-list overdue-list bank-entry-list transmission-list transmission-import"
            " batch-list journal",
            Access(STAFF),
        ),
        **each("billing adjustment-add bank-entry-add batch-add", Access(STAFF)),
        **each("billing-start api:billing", own(STAFF, world.provider.pk)),
        **each("billing-run api:billing-run-detail", own(STAFF, invoice.run_id)),
        **each("bank-entry api:bank-entry-detail api:bank-entry-assign", own(STAFF, entry.pk)),
        **with_api("bank-entry-set-aside", own(STAFF, entry.pk)),
        **each("batch-zip api:batch-zip api:batch-detail", own(STAFF, things.batch.pk)),
        "api:transmission-detail": own(STAFF, invoice.transmission.pk),
        **each("verification-list verification-add api:verification-list", Access(ADMIN)),
        "api:verification-detail": Access(ADMIN, (things.verification.pk,)),
        **with_api("difference-list", Access(STAFF)),
        **each(
            "difference api:difference-detail api:difference-timeline api:difference-actions",
            own(STAFF, things.difference.reference),
        ),
        **with_api(
            "difference-apply difference-waive difference-comment",
            own(STAFF, things.difference.reference),
        ),
        "api:overdue-detail": own(STAFF, invoice.reference),
    }
