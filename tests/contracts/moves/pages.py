"""Whatever state a record has come to, its page opens."""

from tests.contracts.moves.kinds import move
from trunkline.billing.models import Document
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Penalty, Ticket


def a_page(contract, dice):
    models = (Order, Order, Service, Service, Ticket, Penalty, Document)
    subject = dice.pick(dice.pick(filter(None, map(contract.all, models))))
    return {"url": subject.get_absolute_url(), "by": dice.pick(["staff", "orderer"])}


@move("look", a_page, weight=1.5)
def look(contract, url, by):
    response = contract.world.browser(getattr(contract.world, by)).get(url)
    assert response.status_code in (200, 404), f"{url} answers {response.status_code}"
