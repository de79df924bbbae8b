from django.db import models
from django.utils.translation import gettext_lazy as _


class TariffLine(models.TextChoices):
    CALL_ON_NET = "call_on_net", _("Calls within the administration (RPA)")
    CALL_OFF_NET = "call_off_net", _("Calls to other mobiles")
    CALL_FIXED = "call_fixed", _("Calls to fixed lines")
    CALL_INTL_1 = "call_intl_1", _("Calls to Area 1")
    CALL_INTL_2 = "call_intl_2", _("Calls to Area 2")
    CALL_SATELLITE = "call_satellite", _("Calls to satellite phones")
    VOICEMAIL = "voicemail", _("Calls to voicemail")
    VIDEO_CALL = "video_call", _("Video calls")
    FAX = "fax", _("Fax")
    CSD = "csd", _("Dial-up data (CSD)")
    ROAMING_OUT_1 = "roaming_out_1", _("Calls made within Area 1")
    ROAMING_OUT_OTHER = "roaming_out_other", _("Other calls made abroad")
    ROAMING_IN_1 = "roaming_in_1", _("Calls received within Area 1")
    ROAMING_IN_OTHER = "roaming_in_other", _("Other calls received abroad")
    SMS_ON_NET = "sms_on_net", _("SMS within the administration (RPA)")
    SMS_OFF_NET = "sms_off_net", _("Other SMS")
    SMS_ROAMING_1 = "sms_roaming_1", _("SMS from Area 1")
    SMS_ROAMING_2 = "sms_roaming_2", _("SMS from Area 2")
    SMS_RECEIPT = "sms_receipt", _("SMS receipts")
    MMS = "mms", _("MMS")
    DATA = "data", _("Data in Italy")
    DATA_ROAMING_1 = "data_roaming_1", _("Data in Area 1")
    DATA_ROAMING_2 = "data_roaming_2", _("Data in Area 2")


class DataPlan(models.TextChoices):
    METERED = "metered", _("Metered data")
    FLAT_2GB = "flat_2gb", _("Flat 2 GB")
    FLAT_20GB = "flat_20gb", _("Flat 20 GB")


class PushEmail(models.TextChoices):
    TYPE_1 = "type_1", _("Push e-mail, type 1")
    TYPE_2 = "type_2", _("Push e-mail, type 2")


class Handset(models.TextChoices):
    TOP = "top", _("Top handset")
    INTERMEDIATE = "intermediate", _("Intermediate handset")
    BASE = "base", _("Base handset")
    MODEM = "modem", _("Laptop modem")


class Care(models.TextChoices):
    PRIORITY = "priority", _("Priority SIM")
    PUSH_PREMIUM = "push_premium", _("Premium support for push e-mail")


class BundleKind(models.TextChoices):
    ON_NET_5K = "on_net_5k", _("5,000 SMS within the administration")
    OFF_NET_30K = "off_net_30k", _("30,000 SMS")
    OFF_NET_100K = "off_net_100k", _("100,000 SMS")
    ADVANCED_50K = "advanced_50k", _("50,000 SMS, with advanced services")


class SupportKind(models.TextChoices):
    ON_SITE = "on_site", _("Push e-mail support on site")
    MANAGEMENT = "management", _("Help in managing SIMs, handsets and services")
    PROFILE_A = "profile_a", _("Application development, profile A")
    PROFILE_B = "profile_b", _("Application development, profile B")


class RecordType(models.IntegerChoices):
    """The kind of a usage record. Stored in usage files, so the numbers must stay."""

    CALL = 1, _("Call")
    CALL_IN = 2, _("Call received")
    VOICEMAIL = 3, _("Voicemail")
    VIDEO = 4, _("Video call")
    FAX = 5, _("Fax")
    CSD = 6, _("Dial-up data (CSD)")
    SMS = 7, _("SMS")
    SMS_RECEIPT = 8, _("SMS receipt")
    MMS = 9, _("MMS")
    DATA = 10, _("Data")
    BULK_SMS = 11, _("Bulk SMS")
    BULK_SMS_RECEIPT = 12, _("Bulk SMS with a receipt")


class Zone(models.TextChoices):
    """Where a number leads."""

    MOBILE = "mobile", _("An Italian mobile")
    FIXED = "fixed", _("An Italian fixed line")
    VOICEMAIL = "voicemail", _("Voicemail")
    AREA_1 = "area_1", _("Area 1")
    AREA_2 = "area_2", _("Area 2")
    SATELLITE = "satellite", _("A satellite phone")
    FREE = "free", _("Free to call from Italy")


class Unplaced(models.TextChoices):
    """Why a record waits."""

    SIM = "sim", _("No such SIM was in service on that day")
    DESTINATION = "destination", _("The destination is unknown")
    PAYER = "payer", _("Personal use of a SIM without dual billing")
    BUNDLE = "bundle", _("Bulk SMS before any bundle was delivered")
    PRICE = "price", _("The offer has no price for an MMS abroad")
