"""What a correction must know of an LPSS, with which its agreement stands and falls."""

from trunkline.billing.deposits.operations import review_deposit
from trunkline.offers.interconnect.product_keys import LPSS, NOTICE
from trunkline.orders.corrections.terms import CorrectionTerms
from trunkline.orders.models import Order


class InterconnectCorrections(CorrectionTerms):
    can_move = False

    def take_back(self, order: Order) -> None:
        """The agreement gets back the last day that it had before this order ended it."""
        has_ended_it = order.product_key == (NOTICE if order.delivered_on else LPSS)
        agreement = order.agreement
        agreement.refresh_from_db()
        versions = agreement.history.order_by("-history_id")
        before = versions.exclude(ends_on=agreement.ends_on).first() if agreement.ends_on else None
        if not (has_ended_it and before):
            return
        # Only this offer's own steps change it without an author.
        if versions.filter(history_id__gt=before.history_id).last().history_user_id is None:
            agreement.ends_on = before.ends_on
            agreement.save_as(None)
            review_deposit(agreement)
