"""What can happen to a contract. `kinds` has the three ways to declare a move."""

from tests.contracts.moves import (  # noqa: F401
    books,
    buying,
    calendar,
    corrections,
    deals,
    faults,
    fibre,
    interconnect,
    leased_lines,
    meters,
    mobile,
    moving_in,
    orders,
    own_offers,
    pages,
    usage,
)
