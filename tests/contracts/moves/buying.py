"""A customer's own purchasing rule, and lists of sites."""

from contextlib import contextmanager

from django.db import transaction

from tests.contracts.carrier import FIBRE, LEASED_LINES, MOBILE
from tests.contracts.contract import MOVES
from tests.contracts.moves.deals import agreement_of
from tests.contracts.moves.fibre import OWN
from tests.contracts.moves.kinds import DEALS, action, move, named, price_of
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.orders.models import Project, PurchasingRule
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.projects.models import ProjectRow
from trunkline.orders.projects.operations import start_project
from trunkline.orders.projects.ordering import order_rows
from trunkline.orders.projects.pricing import terms_on_offer
from trunkline.web.schema_forms import flatten

LISTED = {
    LEASED_LINES: "leased_lines.point_to_point",
    FIBRE: "fibre.line",
    MOBILE: "mobile.link",
    **dict.fromkeys(OWN, "own.order"),
}
_BUYING = {"theme": DEALS, "offers": tuple(LISTED)}


def an_order(contract, dice):
    agreement_of(contract)
    name = LISTED[contract.offer]
    drawn = MOVES[name].draw(contract, dice)
    answers = {key: value for key, value in drawn.items() if key not in ("intent", "product")}
    return {"product": drawn.get("product", name), "answers": answers}


@contextmanager
def needing_approval(agreement):
    """Only for one step, since the other moves expect their orders to be placed."""
    with transaction.atomic():
        rule = PurchasingRule.objects.create(agreement=agreement, approval_above=0)
        yield
        rule.delete()


@move("ask-colleague", an_order, weight=2, **_BUYING)
def ask_colleague(contract, product, answers):
    with needing_approval(contract.agreement):
        order = submit(
            actor=contract.world.account_admin,
            agreement=contract.agreement,
            product=PRODUCTS[product],
            answers=answers,
            intent=Intent.ORDER,
        )
    notes = contract.notes.accepted if order.placed_at else contract.notes.shown
    notes[order.reference] = price_of(order)


def approving(contract, order, answers):
    yield
    contract.notes.accepted[order.reference] = contract.notes.shown[order.reference]


action("order.approve", watch=approving, weight=12, **_BUYING)
action("order.send-back", weight=2, **_BUYING)


def working(contract, project, answers):
    """Its jobs run apart from the others. No order may cost more than its row showed."""
    shown = {row.pk: row.prices for row in project.rows.filter(ProjectRow.IS_FREE)}
    yield
    for job in Job.objects.filter(subscriber__endswith="_project").order_by("pk"):
        run_job(job.pk)
    for row in project.rows.filter(pk__in=shown).exclude(ProjectRow.IS_FREE):
        if row.order.placed_at:
            (term,) = row.prices
            contract.notes.accepted[row.order.reference] = price_of(shown[row.pk][term])
        else:
            contract.notes.shown[row.order.reference] = price_of(row.order)


@move("list-sites", an_order, weight=2, **_BUYING)
def list_sites(contract, product, answers):
    product = PRODUCTS[product]
    project = start_project(
        actor=contract.world.account_admin,
        agreement=contract.agreement,
        product=product,
        rows=[ProjectRow(answers={})],
        answers=flatten(answers),
        terms=terms_on_offer(product)[:2],
    )
    list(working(contract, project, {}))


def a_list(contract, dice):
    project = dice.pick(each for each in contract.all(Project) if each.status in Project.AT_REST)
    return {"on": project.reference, "months": dice.pick(project.terms)}


@move("ask-colleague-for-sites", a_list, weight=4, **_BUYING)
def ask_for_sites(contract, on, months):
    project = named(Project, on)
    jobs = working(contract, project, {})
    next(jobs)
    with needing_approval(project.agreement):
        order_rows(actor=contract.world.account_admin, project=project, months=months)
    next(jobs, None)


action("project.order", watch=working, weight=8, **_BUYING)
action("project.keep", watch=working, weight=6, **_BUYING)
action("project.price-again", watch=working, weight=2, **_BUYING)
action("project.approve", watch=working, weight=12, **_BUYING)
action("project.send-back", weight=2, **_BUYING)
action("project.discard", weight=0.4, **_BUYING)
