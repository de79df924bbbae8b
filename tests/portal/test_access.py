import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests.portal.access import access_table
from tests.portal.access.terms import ORDERERS
from trunkline.activity.models import Mail

# Each visitor's role, and to whom they are an outsider.
VISITORS = {
    "anonymous": ("anonymous", None),
    "viewer": ("viewer", None),
    "orderer": ("orderer", None),
    "account_admin": ("account_admin", None),
    "staff": ("staff", None),
    "admin": ("admin", None),
    "rival": ("account_admin", "customer"),
    "other_staff": ("staff", "provider"),
}


COLLEAGUES_ONLY = ("order-approve", "order-send-back", "project-approve")
ONLY_PRICING = ("project-add", "project-answers", "project-row")


@pytest.fixture
def table(world, things):
    return access_table(world, things)


def url_names(resolver=None, namespace=""):
    for route in (resolver or get_resolver()).url_patterns:
        if isinstance(route, URLResolver):
            yield from url_names(route, f"{route.namespace}:" if route.namespace else namespace)
        else:
            yield f"{namespace}{route.name}"


def visit(client, method, url):
    """Without lasting effect, also on the client's session."""
    cookies = client.cookies.output(attrs=[], header="", sep=";")
    with transaction.atomic():
        response = client.generic(method, url)
        transaction.set_rollback(True)
    client.cookies.load(cookies)
    return response


def is_turned_away(response):
    to_sign_in = "/accounts/login/?next=" in response.get("Location", "")
    return response.status_code in (401, 403, 404) or to_sign_in


def test_the_table_knows_every_url(table):
    assert set(table) == set(url_names())


@pytest.mark.parametrize("visitor", VISITORS)
@pytest.mark.slow
def test_every_url_as(world, table, visitor):
    role, outsider_to = VISITORS[visitor]
    client = Client() if visitor == "anonymous" else world.browser(getattr(world, visitor))
    wrong = []
    for name, access in table.items():
        url = reverse(name, args=access.args)
        methods = ("GET", "POST", "PUT", "PATCH", "DELETE") if ":" in name else ("GET", "POST")
        responses = {method: visit(client, method, url) for method in methods}
        answered = {m: response for m, response in responses.items() if response.status_code != 405}
        assert answered, name
        for method, response in answered.items():
            roles = access.read if method == "GET" or access.write is None else access.write
            if role not in roles:
                is_right = is_turned_away(response)
            elif outsider_to in access.private_to:
                is_right = response.status_code == 404
            else:
                is_right = not is_turned_away(response)
            if not is_right:
                wrong.append(f"{method} {url}: {response.status_code}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("visitor", ["rival", "other_staff"])
@pytest.mark.slow
@pytest.mark.broad
def test_one_customers_words_reach_no_outsider(world, things, table, visitor):
    def pages_with_the_marker(user):
        client = world.browser(user)
        # An invitation's link is a secret, which only its addressee has.
        del table["invitation-accept"]
        for name, access in table.items():
            for query in ("", "?q=zebra", "?export=csv") if not access.args else ("",):
                response = visit(client, "GET", reverse(name, args=access.args) + query)
                if things.marker.lower().encode() in b"".join(response).lower():
                    yield name + query

    world.submit(by=world.rival)
    assert list(pages_with_the_marker(getattr(world, visitor))) == []
    # The same search does find it for its owner.
    owner = world.browser(world.account_admin)
    for url in ("/", "/search/?q=zebra", "/orders/?export=csv", "/api/v1/invoices/"):
        assert things.marker.encode() in owner.get(url).getvalue()


@pytest.mark.slow
def test_an_auditor_reads_staffs_lists_and_writes_nothing(world, table):
    client = world.browser(world.person("auditor", "auditor", provider=world.provider))
    wrong = []
    for name, access in table.items():
        url, writers = reverse(name, args=access.args), access.write or access.read
        is_list = name.endswith("-list") and "import" not in name
        if is_list and "staff" in access.read and is_turned_away(visit(client, "GET", url)):
            wrong.append(f"GET {url}")
        for method in ("POST", "PUT", "PATCH", "DELETE") if "viewer" not in writers else ():
            response = visit(client, method, url)
            if not (is_turned_away(response) or response.status_code == 405):
                wrong.append(f"{method} {url}: {response.status_code}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.slow
def test_staff_who_act_for_customers_reach_their_forms_and_no_other_providers(world, table):
    world.staff.acts_for_customers = world.other_staff.acts_for_customers = True
    wrong = []
    for user in (world.staff, world.other_staff):
        user.save()
        client = world.browser(user)
        for name, access in table.items():
            writers = access.write or access.read
            if writers != ORDERERS or "application" in name or "saved-view" in name:
                continue
            if "-bulk-" in name or name.endswith(COLLEAGUES_ONLY):
                # Each step that is keyed in needs a receipt of its own, and none is an approval.
                url = reverse(name, args=access.args)
                assert is_turned_away(visit(client, "POST", url)), name
                continue
            url, is_private = reverse(name, args=access.args), "provider" in access.private_to
            for response in (visit(client, method, url) for method in ("GET", "POST")):
                is_outsider = user == world.other_staff
                is_due_away = is_outsider and is_private and response.status_code != 405
                if is_due_away != is_turned_away(response) and (is_private or not is_outsider):
                    wrong.append(f"{user} {url}: {response.status_code}")
            if ":" not in name and (page := visit(client, "GET", url)).status_code == 200:
                content = page.getvalue().partition(b"<main")[2]
                binds = b'method="post"' in content and not name.startswith(ONLY_PRICING)
                if binds and b'name="received_by"' not in content:
                    wrong.append(f"{url} does not ask how it came")
    assert not wrong, "\n".join(wrong)


def test_an_applicant_reaches_only_requests_and_their_own_account(world, table):
    client = world.browser(world.person("applicant", "applicant", world.rival_company))
    reached = {
        name
        for name, access in table.items()
        if "anonymous" not in access.read
        and not is_turned_away(visit(client, "GET", reverse(name, args=access.args)))
    }
    own = "home profile account_change_password account_set_password api:api-root"
    own += " application-list application-add api:application-list"
    own += " api:profile api:token-list"
    own += " notification-list notification-preferences"
    own += " api:notification-list api:notification-preferences"
    own += " account_reauthenticate mfa_index mfa_activate_totp mfa_generate_recovery_codes"
    takes_only_posts = {
        name
        for name in reached
        if visit(client, "GET", reverse(name, args=table[name].args)).status_code == 405
    }
    assert reached - takes_only_posts == set(own.split())


def test_outsiders_counts_and_mail_hold_nothing_of_anothers(world, things):
    world.submit(by=world.rival)
    api = world.api(world.rival)
    counts = [
        api.get(f"/api/v1/{name}/").json()["count"] for name in ("orders", "services", "invoices")
    ]
    assert counts == [1, 0, 0]
    theirs = [mail for mail in Mail.objects.all() if world.rival.email in mail.recipients]
    assert theirs
    assert not [mail for mail in theirs if things.marker in mail.subject + mail.body]
