"""What holds after every step. Each check works its figures out from the notebook and the facts."""

from tests.contracts.invariants import (
    accepted,
    books,
    caps,
    days,
    deals,
    meters,
    occasions,
    own_offers,
    usage,
)

AFTER_EACH_STEP = (
    accepted.no_order_costs_more_than_was_accepted,
    accepted.no_fee_is_above_its_order,
    accepted.a_void_price_stays_void,
    accepted.no_exit_costs_more_than_staying,
    occasions.no_order_misses_its_day,
    occasions.nothing_outlives_its_occasion,
    days.each_day_has_the_version_of_its_order,
    caps.penalties_keep_to_their_caps,
    caps.a_fault_is_timed_by_the_terms_of_its_report,
    usage.only_standing_records_count,
    meters.use_follows_the_standing_readings,
    own_offers.each_day_costs_what_its_sheet_says,
    own_offers.penalties_keep_to_their_sheets_caps,
    deals.a_percentage_for_everything_reaches_each_line_of_a_new_service,
    deals.no_price_passes_to_another_owner,
    deals.each_repricing_is_applied_once,
    books.no_transfer_is_booked_twice,
    books.verify_is_clean,
)
AFTER_A_RUN = (
    days.each_served_day_is_billed_once,
    days.each_sim_is_billed_for_its_days,
    days.each_year_of_a_charge_is_owed_for_its_days,
    deals.each_month_comes_to_its_minimum,
    books.each_charge_is_billed_once,
    books.a_discount_is_its_share_of_what_stands,
    books.the_ledger_adds_up,
    books.the_journal_agrees_with_the_ledger_and_closed_months_stay,
)


def check(contract):
    has_run = contract.story[-1].move == "bill"
    for invariant in (*(AFTER_A_RUN if has_run else ()), *AFTER_EACH_STEP):
        invariant(contract)
