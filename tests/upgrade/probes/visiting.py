from django.apps import apps
from django.test import Client


def rows(model):
    return apps.get_model(model)._base_manager.order_by("pk")


def person(username):
    return rows("accounts.User").get(username=username)


def visitor(**options):
    return Client(HTTP_HOST="127.0.0.1", raise_request_exception=False, **options)


def signed_in(user):
    browser = visitor()
    browser.force_login(user)
    return browser


def download(browser, url):
    response = browser.get(url)
    assert response.status_code == 200, f"{url}: {response.status_code}"
    return response.getvalue()
