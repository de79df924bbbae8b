"""Finding each offer's declaration: `OFFER`, in the `offer` module of its app."""

from importlib import import_module

from django.apps import AppConfig, apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.module_loading import module_has_submodule

from trunkline.declarations.checks import faults_of
from trunkline.declarations.declaration import OfferDeclaration


def load_offers() -> None:
    for app in apps.get_app_configs():
        if app.name in settings.OFFER_APPS:
            load_offer(app)


def load_offer(app: AppConfig) -> None:
    has_module = module_has_submodule(app.module, "offer")
    offer = getattr(import_module(f"{app.name}.offer"), "OFFER", None) if has_module else None
    if not isinstance(offer, OfferDeclaration):
        # An app with a `ready` of its own may fill the registries there.
        if type(app).ready is not AppConfig.ready:
            return
        raise ImproperlyConfigured(
            f"{app.name} declares no offer. Its offer.py must set OFFER to an OfferDeclaration."
        )
    faults = list(dict.fromkeys(faults_of(offer)))
    for name in offer.subscribers:
        if module_has_submodule(app.module, name):
            import_module(f"{app.name}.{name}")
        else:
            faults.append(f"`subscribers` names {name!r}, but {app.name} has no such module.")
    if faults:
        listed = "".join(f"\n- {fault}" for fault in faults)
        raise ImproperlyConfigured(f"The offer {offer.key!r} in {app.name} cannot start:{listed}")
    offer.register()
