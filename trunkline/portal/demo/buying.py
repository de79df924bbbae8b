"""A chain of shops, priced as one list and partly ordered, and an order for a colleague's yes."""

from datetime import date
from decimal import Decimal

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import Role
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.core.periods import DAY
from trunkline.offers.fibre.capacity.operations import trunks_under
from trunkline.offers.fibre.models import EligibleSite
from trunkline.orders.models import PurchasingRule
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.projects.operations import keep, save_sites, start_project
from trunkline.orders.projects.ordering import order_rows
from trunkline.orders.projects.reading import SiteReader
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.fibre import END_USER
from trunkline.portal.demo.stage import Story, at
from trunkline.spreadsheets.conventions import Conventions
from trunkline.web.schema_forms import flatten

_STREETS = ("avenue du Général Fictif", "boulevard Saint-Exemple", "rue de l’Échantillon")
_SHOPS = """name;address;speed
Boutique Centre;2 av. du Gal Fictif, 33000 BORDEAUX;10
Boutique Gare;4 bd St Exemple 33000 Bordeaux;10
Entrepôt;Bordeaux, rue de l'Echantillon 6;100
Boutique Nord;6 avenue du Général Fictif, 33000 Bordeaux;10
Boutique Parc;2 rue Saint-Exemple, 33000 Bordeaux;10
Atelier;90 chemin Perdu, 33400 Talence;100
Siège;4 rue de l’Échantillon, 33000 Bordeaux;500
"""


def buying_story(cast: Cast, today: date) -> Story:
    yield at(today - 6 * DAY, 10)
    agreement = Agreement.objects.get(offer_key="fibre", customer=cast.customer.customer_id)
    _serve_bordeaux(agreement)
    product, buyer = PRODUCTS["fibre.line"], cast.customer
    trunk = trunks_under(agreement).earliest("pk").reference
    project = start_project(
        actor=buyer,
        agreement=agreement,
        product=product,
        rows=SiteReader(agreement, product).from_text(_SHOPS, Conventions()),
        name="Boutiques de Bordeaux",
        answers=flatten({"interface": "1000base_lx", "trunk": trunk, "end_user": END_USER}),
        terms=[12, 36],
    )
    _work()
    save_sites(actor=buyer, project=project)
    keep(actor=buyer, project=project)
    _work()
    order_rows(actor=buyer, project=project, months=36, rows=[1, 2], customer_reference="PO-4471")
    _work()
    yield at(today - DAY, 15)
    _ask_for_approval(cast)


def _serve_bordeaux(agreement: Agreement) -> None:
    for place, (street, number) in enumerate((s, n) for s in _STREETS for n in (2, 4, 6)):
        EligibleSite.objects.create(
            provider=agreement.provider,
            code=f"BDX-{place + 1:02}",
            address=f"{number} {street}",
            postcode="33000",
            city="Bordeaux",
            zone=EligibleSite.Zone.values[place % 2],
        )


def _ask_for_approval(cast: Cast) -> None:
    """The account admin's colleague orders above their limit."""
    colleague = User(
        username="buyer",
        name="Bruno Bozza",
        email="bruno.bozza@esempio-reti.example",
        role=Role.ORDERER,
        customer=cast.customer.customer,
        password=cast.customer.password,
    )
    save_record(actor=SYSTEM, record=colleague)
    agreement = Agreement.objects.get(offer_key="dark_fibre", customer=colleague.customer_id)
    rule = PurchasingRule(
        agreement=agreement, needs_order_number=True, approval_above=Decimal(25_000)
    )
    save_record(actor=cast.customer, record=rule)
    submit(
        actor=colleague,
        agreement=agreement,
        product=PRODUCTS["dark_fibre.route"],
        answers={"area": "metro", "length_m": 8200, "pairs": 2, "term": 60},
        intent=Intent.ORDER,
        customer_reference="PO-4502",
    )


def _work() -> None:
    """The demo's history has no workers."""
    for job in Job.objects.filter(subscriber__endswith="_project").order_by("pk"):
        run_job(job.pk)
