"""Whatever a page can do, the API can do."""

from django.urls import reverse

from tests.portal.access import access_table
from tests.support.endpoints import routes
from tests.support.world import LEASED_LINE
from trunkline.portal.monitoring.probes import PROBES
from trunkline.web.api.filters import parameters_of
from trunkline.web.pages import ListPage

EDITOR_PAGES = ["product", "examples", "text", "yaml", "discard", "part", "remove", "move"]
# A page X has the endpoint X or X-detail, and X-add has a POST to X-list. These differ.
OTHERWISE_NAMED = {
    "bank-entry": "bank-entry-assign",
    "billing-start": "billing",
    "board": "ticket-board",
    "calculator": "rule",
    "calculator-list": "rule-list",
    "application-edit": "application-detail",
    "invitation-withdraw": "invitation-detail",
    "order-add": "order-list",
    "order-behind": "order-list",
    "order-edit": "order-detail",
    "order-new": "product-list",
    # A program edits the whole document, where a person edits its parts.
    **{f"own-offer-draft-{page}": "own-offer-draft" for page in EDITOR_PAGES},
    "own-offer-draft-history": "own-offer-history",
    "own-offer-draft-publish": "own-offer-publish",
    "own-offer-draft-trial": "own-offer-check",
    "own-offer-import": "own-offer-list",
    "own-offer-starter": "own-offer-list",
    "own-offer-version-pdf": "own-offer-version",
    "price-list-discard": "price-list-detail",
    "profile": "token-list",
    "project-new": "product-list",
    "provider-offers": "provider-detail",
    "queue": "order-queue",
    "saved-view-delete": "saved-view-detail",
    "service-order": "order-list",
    "token-revoke": "token-detail",
    "traffic-day": "traffic-csv",
}
# Getting in, and proving who one is, is for people; a program has a token. Probes are not pages.
FOR_PEOPLE_ONLY = ("account_", "invitation-accept", "register", "setup", "demo-", "healthz")
FOR_PEOPLE_ONLY += ("mfa_", "openid_connect_", "address-confirm")
# Its secret takes the place of a token.
FOR_PEOPLE_ONLY += ("calendar-feed",)
# A program sends Accept-Language.
FOR_PEOPLE_ONLY += ("language",)
# A picture and a style sheet are parts of pages.
FOR_PEOPLE_ONLY += ("brand-",)
# These only list other pages.
FOR_PEOPLE_ONLY += ("offers", "settings")
WRITES = {"post", "put", "patch", "delete"}


def pairs():
    views = dict(routes())
    for name, page in views.items():
        if not name.startswith(("api:", "tmf:", *FOR_PEOPLE_ONLY)) and f"/{name}" not in PROBES:
            stems = [
                OTHERWISE_NAMED.get(name),
                name,
                f"{name}-detail",
                name.replace("-add", "-list"),
            ]
            twin = next((f"api:{stem}" for stem in stems if f"api:{stem}" in views), None)
            yield name, page, twin, views.get(twin)


def methods_of(view):
    if hasattr(view, "actions"):
        return set(view.actions)
    return {method for method in ("get", *WRITES) if hasattr(view.view_class, method)}


def test_every_page_has_an_endpoint_that_writes_if_the_page_does():
    assert [name for name, _page, twin, _endpoint in pairs() if twin is None] == []
    assert [
        name
        for name, page, _twin, endpoint in pairs()
        if "post" in methods_of(page) and not methods_of(endpoint) & WRITES
    ] == []


def test_it_is_open_to_whoever_the_page_is_open_to(world, things):
    table = access_table(world, things)

    def writers(name):
        return table[name].read if table[name].write is None else table[name].write

    assert [
        name
        for name, page, twin, _endpoint in pairs()
        if not table[name].read <= table[twin].read
        or ("post" in methods_of(page) and not writers(name) <= writers(twin))
    ] == []


def test_a_list_takes_the_filters_of_its_page():
    missing = {}
    for name, page, _twin, endpoint in pairs():
        if issubclass(page.view_class, ListPage):
            offered = parameters_of(endpoint.cls(**endpoint.initkwargs))
            missing[name] = page.view_class.filterset_class.base_filters.keys() - offered.keys()
    assert "order-list" in missing
    assert {name: filters for name, filters in missing.items() if filters} == {}


def test_a_list_takes_the_standard_filters_of_its_page(world, things):
    browser, missing = world.browser(world.admin), {}
    for name, page, _twin, endpoint in pairs():
        if issubclass(page.view_class, ListPage) and name != "fleet-sims":
            shown = browser.get(reverse(name), {"options": 1}).context["listing"].more_filters
            offered = parameters_of(endpoint.cls(**endpoint.initkwargs))
            missing[name] = shown.fields.keys() - offered.keys()
    assert len(missing) > 50
    assert {name: filters for name, filters in missing.items() if filters} == {}


def test_a_dialog_tells_its_choices_and_defaults(world):
    order, api = world.accepted(), world.api(world.staff)
    actions = {each["name"]: each for each in api.get(f"/api/v1/orders/{order}/actions/").json()}
    assert list(actions) == api.get(f"/api/v1/orders/{order}/").json()["actions"]
    assert actions["deliver"]["questions"][0]["default"] == "2026-03-02"
    (assignee,) = actions["assign"]["questions"]
    assert assignee["choices"] == [
        {"value": world.admin.pk, "label": "Admin"},
        {"value": world.staff.pk, "label": "Staff"},
    ]
    assigned = api.post(actions["assign"]["url"], {"assignee": world.admin.pk})
    assert assigned.json()["assignee"] == world.admin.pk


def test_the_order_form_tells_what_applies(world):
    api, service = world.api(world.orderer), world.service()
    assert LEASED_LINE in [each["product"] for each in api.get("/api/v1/products/").json()]
    changes = api.get(f"/api/v1/services/{service}/products/").json()
    assert {each["kind"] for each in changes} >= {"modification", "termination"}
    request = {"product": LEASED_LINE, "answers": {"circuit": "2m"}}
    guide = api.post("/api/v1/orders/guide/", request).json()
    assert "special_quality" in guide["hidden"]
    values = {path: [each["value"] for each in menu] for path, menu in guide["choices"].items()}
    assert values["ends.0.exchange"] == ["NORTH", "SOUTH"]
    assert "g703" in values["interface"]
    assert "voice_band" not in values["interface"]


def test_home_search_and_history(world):
    order, api = world.submit(customer_reference="Walrus"), world.api(world.admin)
    row = {"url": f"http://testserver/api/v1/orders/{order}/", "reference": order.reference}
    assert api.get("/api/v1/home/").json() == [{"title": "Open orders", "count": 1, "first": [row]}]
    assert [card["first"] for card in api.get("/api/v1/search/?q=walrus").json()] == [[row]]
    assert world.api(world.rival).get("/api/v1/search/?q=walrus").json() == []
    customer = reverse("api:customer-detail", args=[world.customer.pk])
    api.patch(customer, {"city": "Bari"})
    latest = api.get(f"{customer}history/").json()[0]
    assert latest["author"] == "Admin"
    assert [(change["old"], change["new"]) for change in latest["changes"]] == [("Roma", "Bari")]
