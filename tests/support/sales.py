"""Shortcuts, through the API, for agreed prices, sales quotes and repricing."""

from tests.support.acting import Acting
from tests.support.world import LEASED_LINE, circuit
from trunkline.orders.models import AgreedPrice, Order, Repricing, SalesQuote


class Sales(Acting):
    def __init__(self, world):
        self.world = world

    def post(self, path, by=None, **body):
        return self.world.api(by or self.world.staff).post(f"/api/v1/{path}/", body, format="json")

    def made(self, path, by=None, **body):
        response = self.post(path, by, **body)
        assert response.status_code in (200, 201), response.json()
        self.world.work()
        return response.json()

    def refused(self, path, by=None, **body):
        response = self.post(path, by, **body)
        assert 400 <= response.status_code < 500, response.json()
        return str(response.json()["error"])

    def agree(self, agreement=None, **terms):
        agreement = agreement or self.world.agreement
        body = {"reason": "Volume", **({} if "provider" in terms else {"agreement": agreement.pk})}
        return AgreedPrice.objects.get(pk=self.made("agreed-prices", **body | terms)["id"])

    def draft(self, *services, agreement=None, title="Backbone", **terms):
        """Each service is a product and its answers. By default it is one circuit."""
        made = self.made(
            "sales-quotes", agreement=(agreement or self.world.agreement).pk, title=title
        )
        quote = SalesQuote.objects.get(reference=made["reference"])
        for product, answers in services or [(LEASED_LINE, circuit())]:
            self.act(self.world.staff, quote, "services", product=product, answers=answers)
        return self.act(self.world.staff, quote, "set-terms", **terms) if terms else quote

    def sent(self, *services, **terms):
        return self.act(self.world.staff, self.draft(*services, **terms), "send")

    def accept(self, quote, by=None, **choice):
        """Returns its orders."""
        self.act(by or self.world.orderer, quote, "accept", **choice)
        return list(Order.objects.filter(pk__in=quote.services.values("order")).order_by("pk"))

    def service(self, quote, day):
        """Its one service, accepted by both sides and delivered."""
        (order,) = self.accept(quote)
        return self.world.deliver(self.act(self.world.staff, order, "accept"), day)

    def shown(self, quote, to=None):
        return self.world.api(to or self.world.staff).get(f"/api/v1/sales-quotes/{quote}/").json()

    def renewal_quote(self, *services, **more):
        made = self.made("renewals/quote", services=[each.reference for each in services], **more)
        return SalesQuote.objects.get(reference=made["reference"])

    def renew(self, service, months, **terms):
        quote = self.renewal_quote(service)
        if terms:
            self.act(self.world.staff, quote, "set-terms", **terms)
        (order,) = self.accept(self.act(self.world.staff, quote, "send"), months=months)
        return order

    def allow_repricing(self, agreement=None, right="any_time"):
        agreement = agreement or self.world.agreement
        url, api = f"/api/v1/agreements/{agreement.pk}/", self.world.api(self.world.admin)
        assert api.patch(url, {"repricing": right}).status_code == 200
        agreement.refresh_from_db()

    def repricing(self, first_day, agreement=None, **terms):
        """The body of a request."""
        agreements = [(agreement or self.world.agreement).pk]
        return {"agreements": agreements, "first_day": first_day, "reason": "Costs", **terms}

    def reprice(self, first_day, agreement=None, **terms):
        (letter,) = self.made("repricings", **self.repricing(first_day, agreement, **terms))
        return Repricing.objects.get(reference=letter["reference"])


def amounts(priced):
    """Of an order, or of a service as it is today, by the keys of the lines."""
    items = priced.items.all() if isinstance(priced, Order) else [priced.latest_version]
    return {line.key: str(line.amount) for item in items for line in item.lines}


def working(priced, key):
    items = priced.items.all() if isinstance(priced, Order) else [priced.latest_version]
    (line,) = (line for item in items for line in item.lines if line.key == key)
    return [str(step) for step in line.steps]
