from django.apps import AppConfig


class FibreConfig(AppConfig):
    name = "trunkline.offers.fibre"
