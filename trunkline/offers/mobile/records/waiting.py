"""The records of a new file that no SIM of the fleet accounts for."""

from datetime import datetime

from trunkline.accounts.models import Agreement
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import RecordType
from trunkline.offers.mobile.records.card_keys import card_of
from trunkline.offers.mobile.records.stretches import load_cards, stretches_of
from trunkline.usage.engine import Engine

CARDS_NAMED = 5


def records_without_a_sim(engine: Engine, agreement: Agreement) -> list[Phrase]:
    ((first, last),) = engine.rows("SELECT min(start), max(start) FROM records")
    if first is None:
        return []
    days = Span(*(datetime.fromtimestamp(each, agreement.zone).date() for each in (first, last)))
    load_cards(engine, stretches_of(agreement, days), agreement.zone)
    waiting = engine.rows(f"""SELECT sim, sum(count(*)) OVER ()::BIGINT FROM records
        ANTI JOIN cards ON card = sim AND start >= first AND start < last
        WHERE type < {RecordType.BULK_SMS} GROUP BY sim
        ORDER BY count(*) DESC, sim LIMIT {CARDS_NAMED}""")
    if not waiting:
        return []
    return [
        Phrase(
            "Records of a SIM that was not in service on their day: {count}, such as those of"
            " {cards}. They wait, and count once it is.",
            count=waiting[0][1],
            cards=[card_of(key) for key, _count in waiting],
        )
    ]
