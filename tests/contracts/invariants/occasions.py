"""What is due happens, and what is over leaves nothing running."""

from datetime import date

from trunkline.offers.fibre.models import Booking
from trunkline.orders.models import Order, OrderItem, Proposal, Service
from trunkline.sla.models import Penalty

# After these, an order that would take effect by itself may be rejected without a word from staff.
REJECTING_MOVES = ("order.reject", "notice.withdraw-refusal", "end-agreement")


def no_order_misses_its_day(contract):
    may_fall = contract.agreements and (
        (contract.agreement.ends_on or contract.today) < contract.today
        or any(each.move in REJECTING_MOVES for each in contract.story)
    )
    for order in contract.all(Order):
        if order.effective_on and order.effective_on <= contract.today:
            is_late = order.status == "accepted" and not order.product.waits_for(order)
            assert not is_late, f"{order} has not taken effect"
            assert order.status != "rejected" or may_fall, f"{order} was rejected by itself"


def nothing_outlives_its_occasion(contract):
    orders = {each.pk: each for each in contract.all(Order)}
    for penalty in contract.all(Penalty):
        order, ticket = orders.get(penalty.order_id), penalty.ticket
        is_running = order.is_open if order else ticket is None or ticket.status != "closed"
        assert is_running or not penalty.is_accruing, f"{penalty} is still accruing"
        if order and penalty.amount:
            is_late = order.due_on < (order.ready_on or contract.today)
            assert is_late, f"{penalty} stands, and {order} is due on {order.due_on}"
            assert order.is_open or order.delivered_on, f"{penalty} outlives {order}"
    for proposal in contract.all(Proposal):
        is_awaited = orders[proposal.order_id].status == "proposed"
        assert is_awaited or proposal.decision != "pending", "A proposal waits for nobody"
    for service in contract.all(Service):
        if service.status == "pending":
            item = next(each for each in contract.all(OrderItem) if each.service_id == service.pk)
            assert orders[item.order_id].is_open, f"{service} is billed, and will never come"
    for agreement in contract.agreements:
        if agreement.services_end_with_it and (agreement.ends_on or date.max) < contract.today:
            left = [each for each in contract.all(Service) if not each.ended_on]
            left += [each for each in orders.values() if each.is_under_way]
            left = [str(each) for each in left if each.agreement_id == agreement.pk]
            assert not left, f"{left[0]} outlives its agreement"
    for booking in contract.all(Booking) if contract.offer == "fibre" else []:
        assert not (booking.line and booking.line.ended_on), f"{booking} outlives its line"
        assert not booking.order or booking.order.is_open, f"{booking} outlives its order"
