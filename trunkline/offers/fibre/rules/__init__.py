"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.fibre.rules import (
    delivery,
    equipment_return,
    modification,
    quote,
    repair,
    termination,
    trunk_check,
    wrong_tickets,
    year,
)

ALL_RULES = [
    module.RULE
    for module in (
        quote,
        trunk_check,
        delivery,
        repair,
        year,
        modification,
        termination,
        wrong_tickets,
        equipment_return,
    )
]
