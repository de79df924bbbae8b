from tests.portal.access.terms import (
    ADMIN,
    BOTH,
    COMMENTERS,
    NOBODY,
    ORDERERS,
    PUBLIC,
    SIGNED_IN,
    STAFF,
    USER_MANAGERS,
    Access,
    own,
    record_urls,
    subject_urls,
)
from tests.support.world import LEASED_LINE


def rules(world, things):
    order, published = things.open_order.reference, (things.order.price_list_id,)
    draft = (world.draft_prices().pk,)
    order_actions = {
        ORDERERS: "place discard answer accept-proposal decline-proposal cancel"
        " approve send-back"
        " confirm-delivery contest-delivery cancel-sites site-ready postpone works-done"
        " signalling-data",
        STAFF: "accept deliver assign query propose-works resume reject record-delay end-delay"
        " confirm-distance price-connection acknowledge confirm-mtu record-costs review-ground"
        " needs-works book-appointment record-visit report-obstacle requote"
        " confirm-building deliver-sims defer-sites hold-back"
        " record-customer-delay lift-billing agree-date record-test",
    }
    ticket_actions = {
        ORDERERS: "confirm contest-stop",
        COMMENTERS: "reopen",
        STAFF: "assign diagnose stop-clock restart-clock review-stop restore correct wasted-visit",
    }
    outage = things.outage.reference
    reports = "report-pdf report-xlsx api:report api:report-pdf api:report-xlsx"
    public = "healthz account_login account_logout account_inactive account_reset_password"
    public += (
        " account_reset_password_done account_reset_password_from_key_done api:schema api:docs"
    )
    signed_in = "home search profile account_change_password calculator-list price-list-list"
    signed_in += " api:api-root api:rule-list api:price-list-list api:order-queue"
    signed_in += " account_set_password report api:ticket-board api:home api:search"
    return {
        **dict.fromkeys(public.split(), Access(PUBLIC)),
        **dict.fromkeys(signed_in.split(), Access(SIGNED_IN)),
        "account_reset_password_from_key": Access(PUBLIC, ("1", "key")),
        "setup": Access(NOBODY),
        **dict.fromkeys(["demo-clock", "demo-examples", "demo-person"], Access(NOBODY)),
        "demo-example": Access(NOBODY, ("order",)),
        "language": Access(PUBLIC),
        "invitation-accept": Access(PUBLIC, (things.invitation_secret,)),
        "api:unknown": Access(NOBODY),
        **record_urls("provider", world.provider, STAFF, ADMIN, BOTH),
        **record_urls("customer", world.customer, STAFF, ADMIN, BOTH),
        **record_urls("agreement", world.agreement, SIGNED_IN, ADMIN, BOTH),
        **record_urls("user", world.viewer, USER_MANAGERS, USER_MANAGERS, BOTH, addable=False),
        **record_urls("exchange", world.exchange, SIGNED_IN, STAFF, ("provider",)),
        **record_urls("pop", things.pop, SIGNED_IN, STAFF, ("provider",)),
        **record_urls("eligible-site", things.site, SIGNED_IN, STAFF, ("provider",)),
        "api:trunk-load": own(SIGNED_IN, things.trunk.reference),
        "agreement-terms": own(ADMIN, world.agreement.pk),
        "api:agreement-terms": own(ADMIN, world.agreement.pk),
        "invitation-add": Access(USER_MANAGERS),
        "invitation-withdraw": own(USER_MANAGERS, things.invitation.pk),
        "api:invitation-list": Access(USER_MANAGERS),
        "api:invitation-detail": own(USER_MANAGERS, things.invitation.pk),
        "price-list": Access(SIGNED_IN, published),
        "api:price-list-detail": Access(SIGNED_IN, published, ADMIN),
        "price-list-table": Access(ADMIN, (*draft, "delivery")),
        "api:price-list-table": Access(ADMIN, (*draft, "delivery")),
        **dict.fromkeys(["price-list-copy", "api:price-list-copy"], Access(ADMIN, published)),
        **dict.fromkeys(
            ["price-list-publish", "price-list-discard", "api:price-list-publish"],
            Access(ADMIN, draft),
        ),
        "calculator": Access(SIGNED_IN, ("leased_lines.quote",)),
        "api:rule": Access(SIGNED_IN, ("leased_lines.quote",)),
        **subject_urls("order", things.open_order, order_actions),
        "order-behind": own(ORDERERS, order, "leased_lines.protection"),
        **subject_urls(
            "plan", things.plan, {ORDERERS: "commit draft-orders withdraw", STAFF: "answer"}
        ),
        **subject_urls("study", things.study, {ORDERERS: "withdraw", STAFF: "answer"}),
        **subject_urls("spend", things.spend, {STAFF: "enter-retail"}),
        **subject_urls(
            "transfer", things.transfer, {ORDERERS: "withdraw", NOBODY: "accept decline"}
        ),
        **{f"{name}-add": Access(ORDERERS) for name in ("plan", "study", "transfer")},
        **{
            f"api:{name}-list": Access(SIGNED_IN, write=ORDERERS)
            for name in ("plan", "study", "transfer")
        },
        "api:transfer-accept-fee": own(NOBODY, things.transfer.reference),
        **subject_urls("fleet", things.fleet, {}),
        **record_urls("destination", things.destination, STAFF, STAFF, ("provider",)),
        **{
            f"{api}{name}": access
            for api in ("", "api:")
            for name, access in {
                "fleet-annex": own(SIGNED_IN, things.fleet.reference),
                "fleet-sims": own(SIGNED_IN, things.fleet.reference),
                "sim-bill": own(SIGNED_IN, things.fleet.reference, things.sim.reference),
            }.items()
        },
        "api:bundle-use": own(SIGNED_IN, things.bundle.reference),
        "queue": Access(STAFF),
        "order-new": Access(ORDERERS),
        "order-add": own(ORDERERS, world.agreement.pk, LEASED_LINE),
        "order-edit": own(ORDERERS, order),
        "api:order-list": Access(SIGNED_IN, write=ORDERERS),
        "api:order-detail": own(SIGNED_IN, order, write=ORDERERS),
        **dict.fromkeys(
            ["api:order-price", "api:order-guide", "api:product-list"], Access(ORDERERS)
        ),
        "api:order-products": own(ORDERERS, order),
        "api:service-products": own(ORDERERS, things.line.reference),
        "api:order-site": own(SIGNED_IN, order),
        "api:price-list-history": Access(STAFF, published),
        "api:ticket-wasted-visit-fee": own(STAFF, things.ticket.reference),
        "api:order-cancel-fee": own(ORDERERS, order),
        "api:order-delays": own(SIGNED_IN, order),
        **subject_urls(
            "service",
            things.service,
            {
                STAFF: "record-reminder record-return sanction lift-sanction"
                " demand-reduction give-notice end-after-refusal"
            },
        ),
        **subject_urls(
            "application",
            things.application,
            {
                ORDERERS: "file attach withdraw",
                STAFF: "complete ask sign propose record-meeting assign refuse",
            },
        ),
        "register": Access(PUBLIC),
        "application-add": Access(ORDERERS),
        "application-edit": own(ORDERERS, things.application.reference),
        "api:application-list": Access(SIGNED_IN, write=ORDERERS),
        "api:application-detail": own(SIGNED_IN, things.application.reference, write=ORDERERS),
        **dict.fromkeys(
            ["application-pdf", "api:application-pdf"], own(SIGNED_IN, things.application.reference)
        ),
        "api:order-tests": own(SIGNED_IN, order),
        "api:lpss-standing": own(SIGNED_IN, things.lpss.reference),
        **subject_urls("traffic", things.traffic, {ORDERERS: "declare", STAFF: "exchange"}),
        **{
            f"{api}traffic-{kind}": own(SIGNED_IN, things.traffic.reference)
            for api in ("", "api:")
            for kind in ("pdf", "xlsx", "csv")
        },
        "traffic-day": own(SIGNED_IN, things.traffic.reference, 4),
        **subject_urls(
            "usage-import", things.usage_file, {COMMENTERS: "describe confirm withdraw"}
        ),
        "usage-import-add": Access(COMMENTERS),
        "api:usage-import-list": Access(SIGNED_IN, write=COMMENTERS),
        **dict.fromkeys(
            ["usage-import-rejected", "api:usage-import-rejected"],
            own(SIGNED_IN, things.usage_file.reference),
        ),
        "service-order": own(ORDERERS, things.line.reference, "fibre.modification"),
        "api:line-equipment": own(SIGNED_IN, things.line.reference),
        "api:order-appointments": own(SIGNED_IN, order),
        **subject_urls("terms-notice", things.notice, {ORDERERS: "refuse withdraw-refusal"}),
        **dict.fromkeys(["deposit-add", "terms-notice-add", "works-add"], Access(STAFF)),
        **dict.fromkeys(
            ["api:deposit-list", "api:terms-notice-list", "api:works-list"],
            Access(SIGNED_IN, write=STAFF),
        ),
        "works-list": Access(SIGNED_IN),
        **dict.fromkeys(["works", "api:works-detail"], own(SIGNED_IN, things.works.reference)),
        **dict.fromkeys(
            ["works-call-off", "api:works-call-off"], own(STAFF, things.works.reference)
        ),
        **subject_urls("penalty", things.penalty, {ORDERERS: "claim", STAFF: "approve reject"}),
        **subject_urls("ticket", things.ticket, ticket_actions),
        "ticket-add": Access(COMMENTERS),
        "api:ticket-list": Access(SIGNED_IN, write=COMMENTERS),
        "api:service-availability": own(SIGNED_IN, things.service.reference),
        **dict.fromkeys(["board", "outage-list", "outage-add", "api:outage-list"], Access(STAFF)),
        **dict.fromkeys(
            ["outage", "outage-restore", "api:outage-detail", "api:outage-restore"],
            own(STAFF, outage),
        ),
        **dict.fromkeys(reports.split(), own(SIGNED_IN, world.agreement.pk, "2026-04")),
        **record_urls("closing-day", things.closing_day, SIGNED_IN, ADMIN),
        **dict.fromkeys(["printout", "api:printout-detail"], own(SIGNED_IN, things.printout.pk)),
        **dict.fromkeys(
            ["attachment", "api:attachment-detail"], own(SIGNED_IN, things.attachment.pk)
        ),
    }
