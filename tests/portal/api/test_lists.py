import pytest

from tests.support.world import typed_circuit

pytestmark = pytest.mark.both_databases


@pytest.fixture
def found(world):
    def references(query, path="orders/", user=None):
        response = world.api(user or world.staff).get(f"/api/v1/{path}?{query}")
        assert response.status_code == 200, response.json()
        return [row["reference"] for row in response.json()["results"]]

    return references


def test_a_list_filters_and_sorts_by_what_it_shows(world, found):
    dear = world.submit(answers=typed_circuit("400"), customer_reference="PO-1").reference
    world.at("2026-03-09 10:00")
    cheap = world.submit(answers=typed_circuit("10"), by=world.rival).reference
    quote = world.submit("quote").reference
    assert found("status=received") == [cheap, dear]
    assert found("customer_reference=PO-1") == found("q=po-1") == [dear]
    assert found(f"agreement={world.rival_agreement.pk}") == [cheap]
    assert found("placed_at_from=2026-03-09T10:00:00+01:00") == [cheap]
    assert found("placed_at_to=2026-03-09T08:59:59Z") == [dear]
    assert found("ordering=monthly") == [cheap, quote, dear]
    assert found("ordering=-placed_at") == [cheap, dear, quote]
    assert found("ordering=monthly&page_size=2&page=2") == [dear]
    assert found("assigned=nobody", "orders/queue/") == [dear, cheap]
    assert found("assigned=me", "orders/queue/") == []
    assert found(f"agreement={world.agreement.pk}", user=world.rival) == []


@pytest.mark.parametrize(
    "query",
    [
        "updated_snce=2026-03-02T10:00:00Z",
        "updated_since=yesterday",
        "updated_since=",
        "status=lost",
        "status=draft&status=quoted",
        "ordering=keywords",
        "page=0",
        "page_size=501",
    ],
)
def test_a_parameter_that_cannot_be_followed_is_refused(world, query):
    response = world.api(world.staff).get(f"/api/v1/orders/?{query}")
    assert response.status_code == 400
    assert list(response.json()["error"]["fields"]) == [query.partition("=")[0]]
