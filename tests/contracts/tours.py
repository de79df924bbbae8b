"""Scripts that between them take every move. The answers that a step leaves out are drawn.

To add a move, put its name after the steps that make it possible.
"""

from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE
from tests.contracts.contract import step
from tests.support.world import circuit, typed_circuit


def at(moment):
    return step("wait", until=moment if " " in moment else f"{moment} 10:00")


def order(product, **answers):
    return step(product, intent="order", **answers)


def steps(*names):
    return [step(name) for name in names]


DELIVERED = steps("order.accept", "order.deliver")
AVIS = steps("order.acknowledge", "order.deliver", "order.confirm-delivery")
A_LINE = order("fibre.line", site="AGEN", mtu=2004, speed=100, commitment=12, plus={})
A_TRUNK = [order("fibre.trunk"), *AVIS]

TOURS = {
    "a circuit's life": (
        LEASED_LINES,
        step("agree", credits_without_claim=False),
        step("leased_lines.point_to_point", intent="quote", **typed_circuit(term_years=1)),
        *steps("order.place", "order.query", "order.answer"),
        step("order.confirm-distance", distance_km="250"),
        *steps("order.accept-proposal", "order.propose-works", "order.decline-proposal"),
        *steps("order.query", "order.resume", "order.accept", "close-for-a-day"),
        step("order.record-delay", cause="customer", ended_on=None),
        step("order.end-delay"),
        at("2026-07-06"),
        step("order.deliver", delivered_on="2026-07-03"),
        *steps("penalty.claim", "penalty.reject", "penalty.approve", "month.enter-retail"),
        *steps("request-study", "study.withdraw", "request-study"),
        step("study.answer", is_feasible=True),
        order("leased_lines.protection"),
        step("order.reject"),
        order("leased_lines.interface"),
        step("order.cancel"),
        order("leased_lines.longer_term"),
        step("order.cancel"),
        order("leased_lines.relocation", same_building=True),
        *steps("order.confirm-building", "order.cancel", "publish-prices"),
        order("leased_lines.speed", circuit="34m", interface="g703"),
        step("order.accept"),
        at("2026-08-04"),
        step("order.deliver", delivered_on="2026-07-20"),
        *steps("offer-takeover", "transfer.decline", "offer-takeover", "transfer.withdraw"),
        *steps("offer-takeover", "transfer.accept"),
    ),
    "networks": (
        LEASED_LINES,
        order("leased_lines.network"),
        *steps("order.accept", "order.defer-sites", "order.cancel", "order.cancel"),
        order("leased_lines.multipoint"),
        *steps("order.cancel-sites", "order.accept", "order.deliver"),
        order("leased_lines.multipoint_extension"),
        order("leased_lines.site_move"),
    ),
    "changes to a network": (
        LEASED_LINES,
        order("leased_lines.network"),
        *DELIVERED,
        order("leased_lines.network_speeds"),
        order("leased_lines.network_extension"),
    ),
    "plans and small circuits": (
        LEASED_LINES,
        *steps("file-plan", "plan.answer", "file-commitment", "plan.draft-orders"),
        *steps("order.discard", "plan.withdraw"),
        order("leased_lines.temporary"),
        step("order.cancel"),
        order(
            "leased_lines.point_to_point",
            **circuit(circuit="cda-2w", interface="voice_band", distance_km=None),
        ),
        *DELIVERED,
        order("leased_lines.conversion"),
        step("move-in"),
        order("leased_lines.premiums", first_day="2026-03-03"),
        at("2026-03-04"),
        order("leased_lines.site_holder", first_day="2026-03-05"),
        at("2026-03-06"),
        order("leased_lines.termination"),
    ),
    "faults and the end of a line": (
        FIBRE,
        *A_TRUNK,
        A_LINE,
        *steps("order.acknowledge", "order.deliver", "order.contest-delivery", "order.deliver"),
        *steps("order.confirm-delivery", "announce-works", "call-off-works", "report"),
        at("2026-03-03"),
        *steps("ticket.stop-clock", "ticket.restart-clock", "ticket.contest-stop"),
        *steps("ticket.review-stop", "ticket.wasted-visit", "ticket.diagnose", "ticket.restore"),
        *steps("ticket.reopen", "ticket.restore", "ticket.confirm", "ticket.correct"),
        *steps("open-outage", "restore-outage"),
        order("fibre.modification"),
        step("order.cancel"),
        step("fibre.move", site="AGEN", mtu=2004),
        order("fibre.termination", service="SRV-2026-00002", ground="provider_fault"),
        step("order.review-ground", is_founded=True),
        at("2026-05-20"),
        *steps("service.record-reminder", "service.record-return"),
        step("notify-terms", kind="service"),
        *steps("notice.refuse", "service.end-after-refusal", "notice.withdraw-refusal"),
    ),
    "a line that is hard to build": (
        FIBRE,
        *A_TRUNK,
        order("fibre.migration", site="AGEN"),
        step("order.cancel"),
        order("fibre.event_line", site="AGEN", mtu=9018),
        *steps("order.confirm-mtu", "order.needs-works", "order.cancel"),
        step(
            "fibre.line",
            intent="quote",
            site="",
            address="2 rue Loin",
            postcode="47000",
            city="Agen",
            mtu=2004,
        ),
        *steps("order.price-connection", "order.place"),
        step("order.acknowledge", promised_on="2026-04-01"),
        *steps("order.record-costs", "order.postpone", "order.lift-billing", "order.site-ready"),
        *steps("order.record-customer-delay", "order.book-appointment"),
        at("2026-03-04"),
        step("order.record-visit", outcome="kept"),
        step("order.report-obstacle", kind="private_begun"),
        *steps("order.requote", "order.decline-proposal", "order.works-done"),
        step("move-in"),
    ),
    "money": (
        FIBRE,
        step("agree", fee_timing="advance", billing_months=1),
        *A_TRUNK,
        A_LINE,
        *AVIS,
        step("adjust", kind="percentage", percent=10, first_day="2026-03-01"),
        *steps("adjustment.end"),
        step("adjust-recurring", kind="monthly"),
        step("adjust-recurring", kind="yearly"),
        *steps("adjustment.correct"),
        order("fibre.trunk"),
        *steps("order.acknowledge", "ask-for-deposit"),
        at("2026-04-01"),
        *steps("order.hold-back", "deposit.record-payment", "adjustment.withdraw", "bill"),
        *steps("document.dispute", "dispute.reject", "document.dispute", "dispute.withdraw"),
        *steps("document.dispute", "dispute.accept", "document.credit-lines"),
        step("document.record-payment", amount="100.00"),
        step("import-statement", amount="50.00", value_on="2026-04-01", text="acconto"),
        step("assign-entry"),
        at("2026-05-20"),
        *steps("account.remind", "document.formal-notice"),
        at("2026-05-30"),
        step("document.draw-on-deposit"),
        step("account.record-payment", amount="9000.00"),
        step("payment.reverse", on="PAY-2026-00001"),
        *steps("account.set-off", "account.record-refund", "bill"),
        step("document.credit-in-full"),
    ),
    "a fleet": (
        MOBILE,
        *(order("mobile.sims"), step("order.deliver-sims")),
        *(order("mobile.bundle"), *DELIVERED),
        *(order("mobile.link"), *DELIVERED),
        step("mobile.support", intent="draft"),
        step("send-old-form"),
        order("mobile.change", first_day="2026-03-10"),
        at("2026-03-20"),
        *steps("upload", "upload", "upload.withdraw"),
        order("mobile.ending"),
        *steps("move-in", "end-agreement", "look"),
    ),
    "an interconnection": (
        INTERCONNECT,
        step("application.propose", security="1000", notice_months=1),
        *steps("application.sign", "deposit.record-payment", "order.signalling-data"),
        *4 * [step("order.record-test", has_passed=True)],
        step("order.agree-date", day="2026-03-02"),
        step("order.deliver"),
        order("interconnect.resize"),
        step("order.cancel"),
        at("2026-04-02"),
        *steps("upload", "month.declare", "month.exchange", "bill"),
        *steps("service.sanction", "service.lift-sanction"),
        at("2026-04-30"),
        *steps("document.demand-payment", "document.suspend-traffic"),
        order("interconnect.notice"),
        step("order.cancel"),
        step("service.give-notice", ground="ordinary"),
        at("2026-06-02"),
        step("deposit.record-refund"),
    ),
}
