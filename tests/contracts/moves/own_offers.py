"""Any own offer. Its answers are drawn from its own questions."""

from datetime import date
from pathlib import Path

from tests.contracts.carrier import OWN
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import PRICES, at_most, in_service, move, ordering
from tests.support.own_offers import OwnCarrier, starter
from trunkline.core.errors import Refusal
from trunkline.offers.defined.document.yaml_text import DocumentText, read_yaml
from trunkline.offers.defined.versions.catalogue import last_read
from trunkline.offers.defined.versions.operations import publish_document
from trunkline.offers.defined.versions.queries import exported
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.quotes.pricing import price

MASTS = (Path(__file__).parent.parent / "masts.yaml").read_text()
NUMBERS = {
    "height": [10, 30, 40, 60],
    "length_m": [900, 3050, 12_345],
    "commit": [300, 1000, 5000, 20_000],
    "power_kw": ["2", "2.5", "3"],
}
ATTEMPTS = 20


@move("own.install", lambda contract, dice: {}, weight=0, offers=OWN)
def install(contract):
    tree = read_yaml(MASTS).tree if contract.offer == "masts" else starter(contract.offer)
    OwnCarrier(contract.world).publish(tree | {"examples": []})


def products_of(contract):
    document = last_read().by_offer[contract.offer][0].definition.document
    return {f"{contract.offer}.{key}": product for key, product in document.products.items()}


def answer(contract, dice, name, question):
    if question.type == "service":
        return dice.pick(in_service(contract, f"{contract.offer}.{question.of[0]}")).reference
    if question.type == "flag":
        return dice.chance(40)
    return dice.pick(question.choices or NUMBERS.get(name, [1, 2, 5]))


def offered(contract, draw):
    """The first answers that have a price, since chance alone is mostly refused."""
    for _attempt in range(ATTEMPTS):
        try:
            key, answers = draw()
            price(contract.agreement, PRODUCTS[key], answers)
        except (NotNow, Refusal):
            continue
        return {"product": key, **answers}
    raise NotNow


def intent(dice):
    return dice.some(15, intent=dice.pick(["quote", "quote", "draft"]))


def new_service(contract, dice):
    def draw():
        key, product = dice.pick(products_of(contract).items())
        return key, {n: answer(contract, dice, n, q) for n, q in product.questions.items()}

    at_most(3, contract, *products_of(contract))
    return intent(dice) | offered(contract, draw)


def a_change(contract, dice):
    def draw():
        service = dice.pick(in_service(contract, *products_of(contract)))
        product = products_of(contract)[service.product_key]
        name = dice.pick(name for change in product.changes for name in change.answers)
        wish = answer(contract, dice, name, product.questions[name])
        return f"{service.product_key}.change", {"service": service.reference, name: wish}

    return intent(dice) | offered(contract, draw)


def a_notice(contract, dice):
    service = dice.pick(in_service(contract, *products_of(contract)))
    earliest = PRODUCTS[key := f"{service.product_key}.notice"].first_answers(service)["last_day"]
    last_day = dice.day(earliest, 0, dice.pick([20, 200]))
    return intent(dice) | {"product": key, "service": service.reference, "last_day": last_day}


def order(contract, product, **given):
    """A tour that names the product may leave answers of the one that was drawn."""
    asked = {each.alias or name for name, each in PRODUCTS[product].schema.model_fields.items()}
    ordering(product)(contract, **{n: a for n, a in given.items() if n in (*asked, "intent")})


move("own.order", new_service, weight=3, offers=OWN)(order)
move("own.change", a_change, weight=6, offers=OWN)(order)
move("own.notice", a_notice, weight=2, offers=OWN)(order)


def a_version(contract, dice):
    return {"percent": dice.pick([70, 140]), "first_day": dice.day(contract.today, 1, 20)}


@move("own.publish", a_version, weight=3, theme=PRICES, offers=OWN)
def publish(contract, percent, first_day):
    """Other prices for what is ordered from then on, and an index of 2% for this year and next."""
    tree, day = read_yaml(exported(contract.offer)).tree, date.fromisoformat(first_day)
    for product in tree["products"].values():
        for line in product["lines"].values():
            line["amount"] = f"({line['amount']}) * {percent}%"
    if rises := tree["tables"].get("rises"):
        known = [year for year, _rise in rises["rows"]]
        rises["rows"] += [
            [str(y), "2%"] for y in (day.year, day.year + 1) if y > 2027 and str(y) not in known
        ]
    publish_document(actor=contract.world.admin, text=DocumentText(tree), valid_from=day)
