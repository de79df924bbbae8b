from django.apps import AppConfig


class MobileConfig(AppConfig):
    name = "trunkline.offers.mobile"
