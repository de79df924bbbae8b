"""A carrier's 10,000 services in an untidy workbook, and what 3 March 2026 must bill for them.

The sums use the offers' printed prices and whole cents, and none of the product's code.
"""

from collections import Counter
from datetime import date
from random import Random

from stdnum import luhn

from tests.support.workbooks import xlsx

CUSTOMERS = 10
SERVICES = 10_000
DECEMBER, JANUARY, FEBRUARY = date(2025, 12, 31), date(2026, 1, 31), date(2026, 2, 28)
CONTRACTS = {"L": "Circuiti diretti", "F": "FTTB", "U": "Interconnection", "M": "Telefonia mobile"}


def share(cents, days, of):
    return (2 * cents * days + of) // (2 * of)


class FormerSystem:
    def __init__(self):
        self.random, self.owed = Random(9), Counter()

    def customers(self):
        header = "Ragione sociale;Indirizzo;CAP;Comune;E-mail;Partita IVA;Codice SDI;Contratto"
        rows = [f"{header};Offerta;Decorrenza"]
        for n in range(CUSTOMERS):
            digits = f"999990{n}001"
            who = f"Società {n};Via Prova {n};100;Roma;a@c{n}.example"
            who += f";{digits}{luhn.calc_check_digit(digits)};ABC000{n}"
            rows += [f"{who};{key}-{n};{offer};15/01/2015" for key, offer in CONTRACTS.items()]
        return "\r\n".join(rows).encode("cp1252")

    def workbook(self):
        pl = "Umowa;Numer usługi;Data uruchomienia;Zafakturowano do;Abonament;"
        pl += "Tryb;Łącza E1;Odległość"
        fr = (
            "N° de contrat;Référence;Mise en service;Facturé jusqu’au;Abonnement (€ HT);Produit;POP"
        )
        fr += ";Débit;Engagement;Adresse;Code postal;Ville;Tronc;S-VLAN"
        it = "CONTRATTO;Codice servizio;Data attivazione;Fatturato fino al;Canone mensile"
        return xlsx(
            {
                "Leggimi": [["Estrazione del 1° marzo"], ["Non modificare"]],
                "Circuiti": self._sheet(f"{it};VELOCITÀ;Km;Comune A;Comune B", self._circuit, 1000),
                "Fibre": self._sheet(fr, self._fibre, 1000),
                "Umowy": self._sheet(pl, self._lpss, CUSTOMERS),
                "SIM": self._sheet(
                    f"{it};Numero;ICCID;Assegnatario;CdC;Piano dati", self._sim, 8000 - CUSTOMERS
                ),
            }
        )

    def _sheet(self, header, row_of, count):
        header = [None, *header.split(";"), "Note"]
        rows = [["Servizi attivi"], [], header]
        for n in range(count):
            rows.append([None, *row_of(n), "da verificare" if n % 97 == 0 else None])
            rows += [[], header] if n % 700 == 699 else []
        return [*rows, [None, "Totale", count]]

    def _common(self, key, n, billed_up_to, cents, unit="€"):
        pick, contract = self.random.choice, f"{key}-{n % CUSTOMERS}"
        started_on = date(pick(range(2019, 2026)), pick(range(1, 13)), pick(range(1, 29)))
        days = (
            pick([day, f"{day:%d/%m/%Y}", f"{day:%d.%m.%Y}", f"{day:%Y-%m-%d}"])
            for day in (started_on, billed_up_to)
        )
        price = None
        if cents is not None:
            whole, part = divmod(cents, 100)
            dotted, spaced = (f"{whole:,}".replace(",", gap) + f",{part:02}" for gap in ".\u00a0")
            price = pick([cents / 100, dotted, f"{spaced} {unit}", f" {whole},{part:02} "])
        return [pick([contract, f" {contract.lower()} "]), f"{key}{n:06}", *days, price]

    def _circuit(self, n):
        """In arrears. At list, 2 x 265.01 + 173 x 9.27 + 1,257.00 (§3.1.2.3)."""
        agreed = self.random.choice([None, self.random.randrange(150_000, 400_000)])
        billed_up_to, months = self.random.choice([(DECEMBER, 2), (JANUARY, 1), (FEBRUARY, 0)])
        self.owed[f"L-{n % CUSTOMERS}"] += months * (agreed or 339_073)
        speed = self.random.choice(["2 Mbit/s", "CDN 2M", "2 mbps", 2])
        return [*self._common("L", n, billed_up_to, agreed), speed, 173, "Forlì", "Bari"]

    def _fibre(self, n):
        """In advance, so March is due. At list, 150.00 (Annexe 1). The last rows are Troncs."""
        if n >= 950:
            return [*self._common("F", n, FEBRUARY, None), "Tronc 10G", "bod", *[None] * 7]
        agreed = self.random.choice([None, self.random.randrange(9_000, 20_000)])
        fee = agreed or 15_000
        billed_up_to, owed = self.random.choice(
            [
                (date(2026, 2, 9), fee - share(fee, 9, 28) + fee),
                (FEBRUARY, fee),
                (date(2026, 3, 10), fee - share(fee, 10, 31)),
                (date(2026, 3, 31), 0),
            ]
        )
        self.owed[f"F-{n % CUSTOMERS}"] += owed
        place = [f"{n} rue de l’Œuvre", 1000, "Bourg-lès-Prés"]
        line = [None, None, "10 Mb/s", "3 ans", *place, f"f{950 + n % 50:06}", 2 + n // 50]
        return [*self._common("F", n, billed_up_to, agreed), *line]

    def _lpss(self, n):
        """In advance. At list, 2 x (953.80 + 10 x 40.10) + 2 x 249.00 (Tabela 6 and 7)."""
        agreed = 300_000 + n if n % 2 else None
        self.owed[f"U-{n}"] += agreed or 320_760
        return [*self._common("U", n, FEBRUARY, agreed, "zł"), "łącze dedykowane", 2, "10 km"]

    def _sim(self, n):
        """January and February, in arrears. At list, 4.00 or 7.00 a month."""
        plan, listed = self.random.choice([("2 GB", 400), ("20GB", 700)])
        agreed = self.random.choice([None, None, self.random.randrange(300, 700)])
        billed_up_to, months = self.random.choice([(DECEMBER, 2), (JANUARY, 1), (FEBRUARY, 0)])
        self.owed[f"M-{n % CUSTOMERS}"] += months * (agreed or listed)
        digits = f"893901{n:012}"
        number = self.random.choice([3330000000 + n, f"+39 333 {n:07}"])
        card = [number, digits + luhn.calc_check_digit(digits), f"Niccolò {n}", f"Ufficio {n % 7}"]
        return [*self._common("M", n, billed_up_to, agreed), *card, plan]
