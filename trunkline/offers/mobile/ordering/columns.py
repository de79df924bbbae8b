"""The columns of a SIM, for ordering it and for moving it in."""

from django.utils.translation import gettext_lazy as _

from trunkline.offers.mobile.choices import DataPlan, Handset, PushEmail
from trunkline.offers.mobile.products.employees import require_employee
from trunkline.offers.mobile.schemas import SimRow
from trunkline.spreadsheets.cells import FLAG, NO, ChoiceCell, DigitsCell
from trunkline.spreadsheets.columns import FileColumn, Record

_NONE = ("None", "nessuno", "nessuna", *NO)
_DATA_PLANS = {
    None: ("Metered", "metered data", "a consumo", "consumo", *_NONE),
    DataPlan.FLAT_2GB.value: ("2 GB", "flat 2", "2"),
    DataPlan.FLAT_20GB.value: ("20 GB", "flat 20", "20"),
}
_PUSH_EMAIL = {
    None: _NONE,
    PushEmail.TYPE_1.value: ("Type 1", "tipo 1", "1", "push e-mail, type 1"),
    PushEmail.TYPE_2.value: ("Type 2", "tipo 2", "2", "push e-mail, type 2"),
}
_HANDSETS = {
    None: _NONE,
    Handset.TOP.value: ("Top", "top handset"),
    Handset.INTERMEDIATE.value: (
        "Intermediate",
        "intermedia",
        "intermedio",
        "intermediate handset",
    ),
    Handset.BASE.value: ("Base", "base handset"),
    Handset.MODEM.value: ("Modem", "laptop modem"),
}
_OF_THE_EMPLOYEE = _("The employee's, for dual billing.")

SIM_COLUMNS = (
    FileColumn(
        "holder",
        ("assegnatario", "intestatario", "nominativo", "titolare", "utente"),
        required=True,
        example="Mario Esempio",
    ),
    FileColumn(
        "cost_centre", ("centro di costo", "cdc", "cost center"), required=True, example="Anagrafe"
    ),
    FileColumn("data_plan", ("piano dati", "dati", "piano"), ChoiceCell(_DATA_PLANS)),
    FileColumn("push_email", ("push",), ChoiceCell(_PUSH_EMAIL)),
    FileColumn("handset", ("terminale", "apparato"), ChoiceCell(_HANDSETS)),
    FileColumn("push_premium", ("premium",), FLAG),
    FileColumn("priority", ("prioritaria", "priorità", "utenza prioritaria"), FLAG),
    FileColumn("dual_billing", (), FLAG),
    FileColumn("tax_code", ("codice fiscale", "cf"), help=_OF_THE_EMPLOYEE),
    FileColumn("email", ("e-mail privata", "private e-mail address"), help=_OF_THE_EMPLOYEE),
    FileColumn("address", ("indirizzo", "street and number"), help=_OF_THE_EMPLOYEE),
    FileColumn("postcode", ("cap",), DigitsCell(5), help=_OF_THE_EMPLOYEE),
    FileColumn("city", ("comune", "città", "town"), help=_OF_THE_EMPLOYEE),
)


def sim_of(row: Record) -> SimRow:
    sim = SimRow.parse({c.name: row[c.name] for c in SIM_COLUMNS if row[c.name] is not None})
    sim.fee_keys()
    if sim.dual_billing:
        require_employee(sim, sim.holder)
    return sim
