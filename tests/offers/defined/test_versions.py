from datetime import date
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.db import IntegrityError, transaction

from tests.support.back_office import BackOffice
from tests.support.own_offers import SMALLEST, masts, starter
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.models import PriceList
from trunkline.catalog.operations import copy_to_draft
from trunkline.core.errors import Conflict, InvalidInput, NotOffered, Refusal, WrongState
from trunkline.core.registry import new_unit_of_work
from trunkline.offers.defined.document.faults import FaultyDocument
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.offers.defined.models import OfferDraft, OfferVersion
from trunkline.offers.defined.starters import starter_keys
from trunkline.offers.defined.versions import catalogue, operations
from trunkline.orders.ordering.operations import place
from trunkline.orders.products.registry import PRODUCTS, products_of

DEARER = {"lines": {"rent": {"billed": "monthly", "amount": "height * 3"}}}


def offer(*arguments):
    said = StringIO()
    call_command("offer", *map(str, arguments), stdout=said)
    return said.getvalue()


def test_quotes_orders_and_services_keep_their_version(world, own):
    own.publish(masts())
    quote = own.order("masts.mast", {"height": 40}, "quote")
    order = own.order("masts.mast", {"height": 40})
    questions = {
        "height": {"type": "number", "max": "30"},
        "colour": {"type": "choice", "choices": ["red"]},
    }
    own.publish(masts(DEARER | {"questions": questions}), "2026-03-02")

    assert own.deliver(order).monthly == 100
    assert place(actor=world.orderer, order=quote).monthly == 100
    assert own.order("masts.mast", {"height": 30, "colour": "red"}).monthly == 90
    assert world.browser(world.orderer).get(order.get_absolute_url()).status_code == 200


def test_a_version_takes_over_on_its_first_day(world, own):
    own.publish(masts())
    own.publish(masts(DEARER), "2026-04-01")
    assert own.order("masts.mast", {"height": 40}).monthly == 100
    world.at("2026-04-01 01:00")
    assert own.order("masts.mast", {"height": 40}).monthly == 120


@pytest.mark.parametrize("how", ["withdrawn", "left out"])
def test_services_and_quotes_of_a_product_that_is_off_sale_run_on(world, own, how):
    own.publish(masts())
    mast, quote = (
        own.service("masts.mast", {"height": 40}),
        own.order("masts.mast", {"height": 2}, "quote"),
    )
    later = masts({"on_sale": "false"})
    later["products"] = ({} if how == "left out" else later["products"]) | {
        "pole": {"name": "Pole"}
    }
    own.publish(later, "2026-03-02")

    assert [each.key for each in products_of("masts") if not each.acts_on] == ["masts.pole"]
    with pytest.raises(NotOffered, match="not on sale"):
        own.order("masts.mast", {"height": 40})
    assert place(actor=world.orderer, order=quote).monthly == 5
    own.notice(mast, "2026-03-31")
    world.bill("2026-04-01 09:00")
    # 30 of 31 days of 100.00.
    assert str(own.billed(mast)) == "96.77"


@pytest.mark.both_databases
def test_a_published_version_cannot_be_changed(world, own):
    price_list = own.publish(masts())
    with pytest.raises(IntegrityError), transaction.atomic():
        OfferVersion.objects.update(text="")
    with pytest.raises(WrongState, match="an offer of your own"):
        copy_to_draft(actor=world.admin, price_list=price_list, name="Copy")


def test_what_another_process_published_is_seen_by_the_next_request_or_by_its_key(own):
    own.publish(masts())
    catalogue.forget_catalogue()
    assert "masts" not in OFFERS.keys()  # noqa: SIM118
    with new_unit_of_work():
        assert "masts" in OFFERS.keys()  # noqa: SIM118
    catalogue.forget_catalogue()
    assert str(PRODUCTS["masts.mast"].name) == "Mast"


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (masts(currency="EUR"), "currency: This stays GBP"),
        (
            masts({"questions": {"height": {"type": "flag"}}, "lines": {}}),
            "height: Services hold answers of another type",
        ),
        (masts(key="fibre"), "key: An offer in code has this key"),
    ],
)
def test_a_version_must_fit_what_is_there(own, later, message):
    own.publish(masts())
    with pytest.raises(FaultyDocument, match=message):
        own.publish(later)


def test_a_table_that_reaches_running_services_keeps_its_shape(own):
    own.sell("dark_fibre")
    later = starter("dark_fibre")
    later["tables"]["rises"]["keys"] = ["from_year"]
    with pytest.raises(FaultyDocument, match="keeps its keys and columns"):
        own.publish(later)


def test_the_past_is_not_repriced(own):
    own.publish(masts())
    with pytest.raises(InvalidInput, match="Choose today or later"):
        own.publish(masts(DEARER), "2026-03-01")
    assert own.publish(masts(DEARER, valid_from="2026-02-01")).valid_from == date(2026, 3, 2)


def test_only_admins_draft_and_publish(world):
    with pytest.raises(PermissionDenied):
        operations.add_starter(actor=world.staff, key="ethernet")
    with pytest.raises(PermissionDenied):
        operations.import_document(actor=world.staff, yaml=SMALLEST)


def test_a_draft_that_has_changed_since_it_was_looked_at_is_not_published(world):
    seen = operations.save_draft(actor=world.admin, tree=masts())
    operations.save_draft(actor=world.admin, tree=masts(DEARER))
    with pytest.raises(Conflict):
        operations.publish_draft(actor=world.admin, draft=seen)


class TestCommand:
    @pytest.mark.parametrize("key", starter_keys())
    def test_a_starter_is_exported_as_it_was_and_imported_again_as_no_new_version(
        self, world, tmp_path, key
    ):
        assert (
            offer("add", key) == offer("add", key) == f"{key} v1 is published, from 2025-01-01.\n"
        )
        (file := tmp_path / "offer.yaml").write_text(offer("export", key))
        assert read_yaml(file.read_text()).tree == starter(key)
        offer("import", file, "--publish")
        assert PriceList.objects.filter(offer_key=key).count() == 1

    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    def test_a_file_becomes_a_draft_however_it_was_saved(self, world, tmp_path, encoding):
        text = SMALLEST.replace("name: Masts", "name: Pylônes").replace("\n", "\r\n")
        (file := tmp_path / "offer.yaml").write_bytes(text.encode(encoding))
        assert offer("check", file).startswith("masts can be published")
        assert not OfferDraft.objects.exists()
        offer("import", file)
        assert "name: Pylônes\n" in offer("export", "masts")
        assert "masts" not in OFFERS

    def test_a_mistake_names_its_line_and_nothing_is_kept(self, world, tmp_path):
        (file := tmp_path / "offer.yaml").write_text(SMALLEST.replace("height * 2", "hieght * 2"))
        message = "Line 14, products.mast.lines.rent.amount, character 1: .* Did you mean “height”"
        for task in (["check"], ["import"], ["import", "--publish"]):
            with pytest.raises(FaultyDocument, match=message):
                offer(*task, file)
        assert OfferDraft.objects.count() == OfferVersion.objects.count() == 0

    def test_an_unknown_key_is_named(self, world):
        with pytest.raises(InvalidInput, match="There are: colocation, dark_fibre"):
            offer("add", "../offer")
        with pytest.raises(InvalidInput, match="no such offer or draft of your own: fibre"):
            offer("export", "fibre")


def test_the_first_version_prices_an_order_that_came_before_it_was_entered(world, own):
    first, office = own.publish(masts(), "2026-03-02"), BackOffice(world)
    world.at("2026-03-10 10:00")
    own.publish(masts(DEARER), "2026-03-10")
    agreement = own.agreement("masts")
    order = office.key_in("masts.mast", {"height": 40}, agreement, received_on="2026-02-02")
    # 40 x 2.50, and not the 40 x 3 of today's version.
    assert (order.price_list, order.monthly) == (first, 100)


def test_a_first_version_that_is_still_to_come_prices_nothing(own):
    own.publish(masts(), "2026-04-01")
    with pytest.raises(Refusal):
        own.order("masts.mast", {"height": 40})
