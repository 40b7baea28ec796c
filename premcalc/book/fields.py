"""Every field, declared once. Flags, YAML keys, columns, the JSON Schema and the manual come from here."""

from typing import NamedTuple

from premcalc import limits
from premcalc.book.products import PRODUCTS
from premcalc.book.value_types import Choice, Kind, Number, Phrase

LIVES, COVER, PREMIUMS, ANNUITY, BONUSES, ACCOUNTS, BASIS, EXPENSES, VALUES, PROFIT, OTHER_BASES = PANELS = (
    "Lives",
    "Cover",
    "Premiums",
    "Annuities",
    "Bonuses",
    "Accounts",
    "Basis",
    "Expenses",
    "Reserves and surrender",
    "Lapses and profit",
    "Other bases",
)
BASES = ("reserve", "experience")
"""The bases besides that of pricing. Each has a field such as `reserve_interest` for each assumption."""


class Field(NamedTuple):
    """`aliases` are other headers for it, split by commas. `default` is in words, for people.

    `version` is that of the policy format which first had it. An older sheet may use a later field's name for
    something else, so such a column passes through if most of its cells do not fit.
    """

    name: str
    panel: str
    kind: Kind
    metavar: str
    help: str
    default: str = ""
    aliases: str = ""
    version: int = 1
    varies: str = ""
    """The field of the pricing basis that it changes for another basis."""

    @property
    def per_life(self) -> bool:
        """Whether each life has its own."""
        return FIELDS[self.varies or self.name].panel == LIVES

    @property
    def number_by_default(self) -> bool:
        """Whether leaving it out is the same as giving a certain number."""
        return isinstance(self.kind, Number) and self.default.rstrip("%").isdigit()

    @property
    def changeable(self) -> bool:
        """Whether `times`, `plus` and `minus` can change it."""
        return isinstance(self.kind, Number) or (self.varies or self.name) in ("spot_rates", "improvement")

    @property
    def default_number(self) -> float:
        """The number that leaving it out stands for, or NaN."""
        if not self.number_by_default:
            return float("nan")
        return int(self.default.rstrip("%")) / (100 if self.default.endswith("%") else 1)

    @property
    def examples(self) -> tuple[object, ...]:
        """Values to offer when completing it."""
        return tuple(self.kind.options) if isinstance(self.kind, Choice) else getattr(self.kind, "examples", ())

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return "--" + self.name.replace("_", "-")


def _years(may_be_0: bool = False, **words: float | None) -> Number:
    low = 0 if may_be_0 else 0.083  # a month, as it is rounded
    return Number("years", low, limits.YEARS, words=words, until_age=True, whole_months=True)


def _of_savings(name: str, panel: str, kind: Kind, metavar: str, help: str, default: str, aliases: str = "") -> Field:
    by_year = " A list gives it by policy year." if isinstance(kind, Number) and kind.listed else ""
    return Field(name, panel, kind, metavar, help + by_year, default, aliases, version=3)


TEXT = Phrase("text")
DATE = Phrase("date")
AMOUNT = Number("amount", 0, 1e18)
INTEREST = Number("rate", *limits.INTEREST, bare=0.3, listed=True)
GROWTH = Number("rate", -0.99, 1, bare=0.3)
LOADING = Number("rate", 0, 1, bare=0.3)
SHARE = Number("rate", 0, 1, bare=0.999)
_BY_YEAR = LOADING._replace(listed=True)
_MULTIPLE = Number("rate", 0, 100, bare=10, listed=True)
_FORCE_FACTOR = Number("rate", 0.01, 100, bare=10, pairs=True)
SEX = Choice(
    {
        "male": (
            "m",
            "man",
            "men",
            "males",
            "l",
            "lk",
            "laki-laki",
            "laki",
            "pria",
            "lelaki",
            "homme",
            "masculin",
            "hombre",
        ),
        "female": (
            "f",
            "woman",
            "women",
            "females",
            "p",
            "pr",
            "w",
            "perempuan",
            "wanita",
            "femme",
            "féminin",
            "mujer",
        ),
    }
)
_FREQUENCIES: dict[object, tuple[str, ...]] = {
    1: ("yearly", "annual", "annually", "tahunan", "a", "y", "ann", "yly"),
    2: ("half-yearly", "semiannual", "semi-annually", "semester", "semesteran", "h", "hy", "hly", "sa"),
    4: ("quarterly", "triwulan", "triwulanan", "kuartalan", "q", "qtr", "qly"),
    12: ("monthly", "bulanan", "m", "mth", "mly", "mthly"),
    "continuous": ("continuously", "kontinu"),
}
_FOR_LIFE = {"life": None, "for life": None, "whole life": None, "seumur hidup": None, "none": None}

FIELDS = {
    field.name: field
    for field in (
        Field("name", LIVES, TEXT, "TEXT", "A label, usable wherever the life's number is.", aliases="nama"),
        Field(
            "age",
            LIVES,
            Number("years", 0, limits.AGE),
            "YEARS",
            "Age at issue; fractions allowed.",
            aliases="usia, umur, issue age, entry age, age at entry, age at issue, usia masuk",
        ),
        Field(
            "born",
            LIVES,
            DATE,
            "DATE",
            "Date of birth, instead of an age; needs start.",
            aliases="date of birth, dob, birth date, birthday, tanggal lahir, tgl lahir",
        ),
        Field(
            "sex",
            LIVES,
            SEX,
            "SEX",
            "male or female; needed where the table tells them apart.",
            aliases="gender, jenis kelamin, kelamin, jk, m/f, l/p",
        ),
        Field(
            "mortality",
            LIVES,
            Phrase("mortality", ("tmi-1999", "tmi-2011", "tmi-2019", "tmpi-2023", "sult", "sssm", "ilt", "pareto")),
            "TABLE",
            "A table, a law, soa:ID or a file: see premcalc tables.",
            "tmi-2019",
            "mortality table, life table, table, mortalita, mortalitas, tabel mortalita, tabel mortalitas",
        ),
        Field(
            "rating",
            LIVES,
            Number("rate", 0.01, 100, bare=10, listed=True, semicolons=True),
            "RATE",
            "Multiplies each q, as in 150%; by policy year, as in 200% for 5; 100%.",
            "100%",
            "mortality rating",
        ),
        Field("age_shift", LIVES, Number("years", -100, 100), "YEARS", "Years added to the age for mortality.", "0"),
        Field(
            "flat_extra",
            LIVES,
            Number("per mille", 0, 1000, listed=True, semicolons=True),
            "NUMBER",
            "Per mille added to each q; by policy year, as in 5 for 3; 0.",
            "0",
        ),
        Field(
            "improvement",
            LIVES,
            Phrase("improvement"),
            "SCALE",
            "Yearly fall in mortality: a rate, a file or soa:ID. Needs base_year and start.",
            aliases="mortality improvement",
        ),
        Field(
            "married_force",
            LIVES,
            _FORCE_FACTOR,
            "RATE",
            "For a couple: multiplies the life's force of mortality while both live.",
            "100%",
            version=2,
        ),
        Field(
            "widowed_force",
            LIVES,
            _FORCE_FACTOR,
            "RATE",
            "For a couple: multiplies the life's force of mortality once the other has died.",
            "100%",
            version=2,
        ),
        Field(
            "risk_class",
            LIVES,
            TEXT,
            "TEXT",
            "A label, such as smoker, for a lookup to use.",
            aliases="underwriting class, kelas risiko",
            version=3,
        ),
        Field(
            "id",
            COVER,
            TEXT,
            "TEXT",
            "A label for the policy.",
            aliases="policy id, policy no, policy number, no polis, nomor polis",
        ),
        Field("notes", COVER, TEXT, "TEXT", "Any remarks; they change nothing.", version=2),
        Field(
            "count",
            COVER,
            Number("amount", 0, 1e12),
            "NUMBER",
            "The policies that a row stands for. It weights totals, never a row's own figures.",
            "1",
            version=2,
        ),
        Field(
            "product",
            COVER,
            Choice({name: p.aliases for name, p in PRODUCTS.items()}),
            "PRODUCT",
            "endowment, term, whole-life, pure-endowment, annuity, reversionary-annuity, account, none, a YAML "
            "file or a plan.",
            "endowment",
            "produk, product type, policy type, plan type, jenis asuransi, jenis produk",
        ),
        Field(
            "payments",
            COVER,
            Phrase("payments"),
            "LIST",
            "Lump sums and annuities added to the product's own, as in [{at: 5, share: 10%}].",
            version=2,
        ),
        Field(
            "states",
            COVER,
            Phrase("states"),
            "NAMES",
            "The states of your own model, with that at issue first, as in healthy,sick,dead.",
            version=2,
        ),
        Field(
            "transitions",
            COVER,
            Phrase("transitions"),
            "MAPPING",
            "The force of each move between those states, as in {healthy -> dead: sult}.",
            version=2,
        ),
        Field(
            "status",
            COVER,
            Phrase("status", ("single", "joint", "last-survivor", "at-least:2", "order")),
            "STATUS",
            "single, joint, last-survivor, at-least:K or order.",
            "single or joint",
            "life status, status hidup",
        ),
        Field(
            "order",
            COVER,
            Phrase("order"),
            "LIVES",
            "The deaths that lead to a claim, in sequence: numbers, names or any.",
            aliases="order of death, death order, urutan kematian",
        ),
        Field(
            "term",
            COVER,
            _years(False, **_FOR_LIFE),
            "YEARS",
            "The length of cover: years, 18 months or to 65. An annuity with none is for life.",
            aliases="duration, policy term, tenor, masa asuransi, jangka waktu, masa pertanggungan",
        ),
        Field(
            "end",
            COVER,
            DATE,
            "DATE",
            "The date on which cover ends, instead of term; needs start. A part of a month counts as a month.",
            aliases="end date",
            version=3,
        ),
        Field(
            "defer",
            COVER,
            _years(may_be_0=True),
            "YEARS",
            "The wait before cover begins: years, 18 months or to 65.",
            "0",
            "deferral, deferment, deferred, deferral period, deferred period, masa tunda, penundaan",
        ),
        Field(
            "benefit",
            COVER,
            AMOUNT._replace(listed=True),
            "AMOUNT",
            "The sum insured, or an annuity's payments in a year; a list gives it year by year.",
            aliases="sum assured, sum insured, capital, face amount, face value, death benefit, uang pertanggungan, "
            "up, santunan, manfaat",
        ),
        Field("benefit_growth", COVER, GROWTH, "RATE", "Compound growth of the benefit after its first year.", "0%"),
        Field(
            "benefit_step",
            COVER,
            AMOUNT._replace(low=-1e18),
            "AMOUNT",
            "Added to the benefit each year after its first; may be negative.",
            "0",
        ),
        Field(
            "loan_rate",
            COVER,
            Number("rate", 0, 10, bare=0.6),
            "RATE",
            "The benefit is the balance of a loan that is repaid monthly over the term, at a twelfth of this a month.",
            version=3,
        ),
        Field(
            "maturity_benefit",
            COVER,
            AMOUNT,
            "AMOUNT",
            "Paid at the end of the term.",
            "the last year's benefit",
            "survival benefit, manfaat jatuh tempo",
        ),
        Field(
            "maturity_while",
            COVER,
            Phrase("while", ("in-force", "all-alive")),
            "WHO",
            "Who must be alive at maturity: in-force, all-alive or one life.",
            "in-force",
        ),
        Field(
            "claims_paid",
            COVER,
            Choice(
                {
                    "end-of-year": ("year-end", "end of year of death", "akhir tahun"),
                    "immediately": ("immediate", "moment of death", "at death", "seketika", "segera", "langsung"),
                    "end-of-half-year": ("end of half-year of death", "akhir semester"),
                    "end-of-quarter": ("quarter-end", "end of quarter of death", "akhir triwulan"),
                    "end-of-month": ("month-end", "end of month of death", "akhir bulan"),
                    "start-of-month": ("beginning of month", "awal bulan"),
                }
            ),
            "WHEN",
            "end-of-year, immediately, end-of-half-year, end-of-quarter, end-of-month or start-of-month.",
            "end-of-year",
            "claim timing, pembayaran klaim",
        ),
        Field(
            "start",
            COVER,
            DATE,
            "DATE",
            "The date of issue.",
            aliases="start date, issue date, date of issue, inception date, commencement date, effective date, "
            "mulai asuransi, tanggal mulai, tgl mulai, tanggal mulai asuransi",
        ),
        Field(
            "age_basis",
            COVER,
            Choice(
                {
                    "nearest": ("anb", "nearest birthday", "terdekat"),
                    "last": ("alb", "last birthday"),
                    "next": ("next birthday",),
                    "exact": (),
                }
            ),
            "BASIS",
            "Age from dates: nearest, last or next birthday, or exact.",
            "nearest",
        ),
        Field("currency", COVER, TEXT, "TEXT", "A label for amounts.", "that of the benefit", "mata uang"),
        Field(
            "premium",
            PREMIUMS,
            AMOUNT,
            "AMOUNT",
            "A yearly premium to use instead of the calculated one, or 0 for none; with no benefit, finds the benefit.",
            aliases="premi, annual premium, yearly premium, premi tahunan",
        ),
        Field(
            "premium_term",
            PREMIUMS,
            _years(False, single=1.0, tunggal=1.0, sekaligus=1.0, **_FOR_LIFE),
            "YEARS",
            "How long premiums run from issue: years, 18 months or to 65.",
            "while cover lasts; for an annuity, until it begins",
            "premium period, premium paying term, premium payment term, payment term, masa pembayaran premi, "
            "masa pembayaran, masa bayar, masa premi",
        ),
        Field(
            "premium_pattern",
            PREMIUMS,
            Number("rate", 0, 1000, bare=1000, listed=True, pairs=True),
            "LIST",
            "Multiplies each policy year's premium, as in 1 for 10; 0.5. Premiums are reported where it is 1.",
            "level",
            version=2,
        ),
        Field(
            "premium_growth",
            PREMIUMS,
            GROWTH,
            "RATE",
            "Compound growth of the premium after its first year.",
            "0%",
            version=3,
        ),
        Field(
            "premium_rate",
            PREMIUMS,
            Number("per mille", 0, 1e6, listed=True),
            "NUMBER",
            "A tariff: the year's premium for each 1,000 of benefit; a list gives it by policy year, and "
            "lookup:card.xlsx reads it from a rate card.",
            aliases="tarif premi",
            version=3,
        ),
        Field(
            "policy_fee",
            PREMIUMS,
            AMOUNT._replace(listed=True),
            "AMOUNT",
            "Added to each year's premium from premium_rate.",
            "0",
            "biaya polis",
            version=3,
        ),
        Field(
            "modal_factor",
            PREMIUMS,
            Number("rate", 0.001, 2, bare=2),
            "RATE",
            "The share of that sum in each instalment.",
            "1 / frequency",
            "faktor modal",
            version=3,
        ),
        Field(
            "premium_rounding",
            PREMIUMS,
            AMOUNT,
            "AMOUNT",
            "Each instalment is rounded to the nearest multiple of this, halves up.",
            aliases="pembulatan premi",
            version=3,
        ),
        Field(
            "frequency",
            PREMIUMS,
            Choice({**_FREQUENCIES, "single": ("tunggal", "sekaligus", "sp", "single premium", "single pay")}),
            "N",
            "Premiums a year: 1, 2, 4, 12 or continuous; or single.",
            "1",
            "premium frequency, payment frequency, premium mode, frekuensi, frekuensi premi, cara bayar",
        ),
        Field(
            "premiums_while",
            PREMIUMS,
            Phrase("while", ("in-force", "all-alive")),
            "WHO",
            "Who must be alive for premiums: in-force, all-alive or one life; or some of the states.",
            "in-force, or the first state",
        ),
        Field(
            "refund_premiums",
            PREMIUMS,
            Choice({True: ("yes", "y", "1", "on", "ya"), False: ("no", "n", "0", "off", "tidak")}),
            "",
            "A death claim also returns the premiums paid.",
            "false",
            "return of premium, return of premiums, pengembalian premi",
        ),
        Field(
            "refund_interest",
            PREMIUMS,
            GROWTH,
            "RATE",
            "What each refunded premium earns until the claim is paid.",
            "0%",
            version=2,
        ),
        Field(
            "refund_years",
            PREMIUMS,
            Phrase("years"),
            "YEARS",
            "The policy years in which a death brings the refund, as in 11..20.",
            "all; for an annuity, until it begins",
            version=2,
        ),
        Field(
            "annuity_frequency", ANNUITY, Choice(_FREQUENCIES), "N", "Payments a year: 1, 2, 4, 12 or continuous.", "1"
        ),
        Field(
            "annuity_paid",
            ANNUITY,
            Choice({"advance": ("in advance", "due", "awal", "di muka"), "arrears": ("in arrears", "arrear", "akhir")}),
            "WHEN",
            "In advance or arrears.",
            "advance",
        ),
        Field(
            "guarantee",
            ANNUITY,
            _years(may_be_0=True)._replace(until_age=False),
            "YEARS",
            "The years or months that it is certain once it has begun.",
            "0",
            "guarantee period, guaranteed period, masa garansi",
        ),
        Field(
            "survivor_share", ANNUITY, Number("rate", 0, 2, bare=1), "RATE", "Its level after the first death.", "100%"
        ),
        Field(
            "reduces_on",
            ANNUITY,
            Phrase("while", ("any",)),
            "WHO",
            "Whose death brings the survivor's share in: any, or one life.",
            "any",
            version=2,
        ),
        Field(
            "interest",
            BASIS,
            INTEREST,
            "RATE",
            "Yearly effective rate, as 5% or 0.05; a list gives it by policy year. "
            "Also force:4%, vasicek:r0=,kappa=,theta=,sigma= and cir: with the same.",
            aliases="interest rate, rate of interest, discount rate, technical interest, "
            "bunga, suku bunga, tingkat bunga",
        ),
        Field(
            "spot_rates",
            BASIS,
            Phrase("spot rates"),
            "RATES",
            "Instead of interest: spot rates for 1, 2, ... years, as a list or a file.",
            aliases="yield curve, spot curve",
        ),
        Field(
            "fractional",
            BASIS,
            Choice({"udd": ("uniform", "uniform deaths"), "constant-force": ("cfm",), "balducci": ("hyperbolic",)}),
            "RULE",
            "Deaths within a year of age: udd, constant-force or balducci.",
            "udd for tables; a law is exact",
        ),
        Field(
            "dependence",
            BASIS,
            Phrase("dependence"),
            "MODEL",
            "For two lives: frank:THETA, clayton:THETA, gumbel:THETA or common-shock:FORCE. "
            "Add ,from=birth to a copula that joins ages at death.",
            "none",
        ),
        Field(
            "base_year",
            BASIS,
            Number("plain", 1800, 2300, whole=True),
            "YEAR",
            "The year that the mortality rates are for, from which improvement runs.",
        ),
        _of_savings("bonus", BONUSES, _BY_YEAR, "RATE", "The share of the benefit that is added each year.", "0%"),
        _of_savings(
            "bonus_on_bonus",
            BONUSES,
            _BY_YEAR,
            "RATE",
            "The share of earlier bonuses that is added; 0% keeps them simple.",
            "as bonus",
        ),
        _of_savings(
            "bonus_vests",
            BONUSES,
            Choice({"end": ("akhir",), "start": ("awal",)}),
            "WHEN",
            "At the end or start of each policy year.",
            "end",
        ),
        _of_savings(
            "terminal_bonus",
            BONUSES,
            SHARE._replace(high=10),
            "RATE",
            "A share of the benefit and bonuses, added at maturity.",
            "0%",
        ),
        _of_savings(
            "vested_bonus",
            BONUSES,
            AMOUNT,
            "AMOUNT",
            "The bonuses already added at the valuation date.",
            "what bonus gives",
        ),
        _of_savings(
            "account_step",
            ACCOUNTS,
            Choice({"month": ("monthly", "bulan"), "year": ("yearly", "tahun")}),
            "PERIOD",
            "month or year: how often the account is charged and credited.",
            "month",
        ),
        _of_savings(
            "allocation",
            ACCOUNTS,
            _MULTIPLE._replace(high=2, bare=1.2),
            "RATE",
            "The share of each premium that enters the account.",
            "100%",
        ),
        _of_savings(
            "account_fee",
            ACCOUNTS,
            AMOUNT._replace(listed=True),
            "AMOUNT",
            "An amount a year, taken in equal parts as each step starts.",
            "0",
        ),
        _of_savings(
            "cover_charge",
            ACCOUNTS,
            _MULTIPLE,
            "RATE",
            "Multiplies the chance of a claim, to charge for the sum at risk.",
            "100%",
        ),
        _of_savings(
            "fund_return", ACCOUNTS, INTEREST, "RATE", "The yearly effective return that is assumed.", "interest"
        ),
        _of_savings(
            "fund_charge",
            ACCOUNTS,
            _BY_YEAR,
            "RATE",
            "A yearly share of the fund, taken in equal parts as each step ends.",
            "0%",
            "amc, annual management charge, fund management charge",
        ),
        _of_savings(
            "death_pays",
            ACCOUNTS,
            Choice({"greater": ("higher",), "both": ("sum", "keduanya")}),
            "WHAT",
            "The greater of the benefit and the account, or both.",
            "greater",
        ),
        _of_savings(
            "corridor",
            ACCOUNTS,
            _MULTIPLE._replace(low=1),
            "RATE",
            "A death pays at least this multiple of the account.",
            "100%",
        ),
        _of_savings(
            "withdrawals",
            ACCOUNTS,
            AMOUNT._replace(listed=True),
            "AMOUNTS",
            "What the holder takes out at the end of each policy year.",
            "0",
        ),
        _of_savings(
            "account_value",
            ACCOUNTS,
            AMOUNT,
            "AMOUNT",
            "The balance at the valuation date.",
            "what the rules give",
            "fund value, account balance, nilai dana, nilai investasi",
        ),
        _of_savings(
            "target_account",
            ACCOUNTS,
            AMOUNT,
            "AMOUNT",
            "With no premium, the least one is found that ends with this balance.",
            "the benefit",
        ),
        Field("initial_expense", EXPENSES, AMOUNT, "AMOUNT", "An amount at issue.", "0", "biaya awal"),
        Field(
            "initial_commission",
            EXPENSES,
            SHARE._replace(high=10),
            "RATE",
            "A share of the first year's premiums.",
            "0%",
            "first year commission, komisi awal",
        ),
        Field("initial_loading", EXPENSES, LOADING, "RATE", "A share of the benefit, at issue.", "0%"),
        Field(
            "renewal_expense",
            EXPENSES,
            AMOUNT._replace(listed=True),
            "AMOUNT",
            "An amount at the start of each later year in force; a list starts with year 2.",
            "0",
            "biaya lanjutan",
        ),
        Field(
            "renewal_commission",
            EXPENSES,
            SHARE._replace(listed=True),
            "RATE",
            "A share of each later premium; a list starts with year 2.",
            "0%",
            "komisi lanjutan",
        ),
        Field(
            "renewal_loading",
            EXPENSES,
            LOADING._replace(listed=True),
            "RATE",
            "A share of each later year's benefit, at its start; a list starts with year 2.",
            "0%",
        ),
        Field(
            "claim_expense",
            EXPENSES,
            AMOUNT,
            "AMOUNT",
            "An amount with each death or maturity claim.",
            "0",
            "biaya klaim",
        ),
        Field(
            "maintenance_expense",
            EXPENSES,
            AMOUNT,
            "AMOUNT",
            "An amount a year in force, the first included, paid in as many parts as the premium.",
            "0",
            version=2,
        ),
        Field(
            "expense_inflation",
            EXPENSES,
            GROWTH,
            "RATE",
            "Yearly growth of the renewal and maintenance expenses, from issue.",
            "0%",
        ),
        Field(
            "reserve_method",
            VALUES,
            Phrase(
                "reserve method",
                ("net", "gross", "fpt", "crvm", "zillmer:2.5%", "zeroized", "illinois", "canadian", "new-jersey"),
            ),
            "METHOD",
            "net, gross, zeroized, fpt, crvm, illinois, canadian, new-jersey, zillmer:RATE or zillmer:RATE,years=N.",
            "net",
            "metode cadangan",
        ),
        Field(
            "reserve_floor",
            VALUES,
            Choice({0: ("zero", "nol"), "surrender": ("surrender value", "cash value", "nilai tebus", "nilai tunai")}),
            "FLOOR",
            "0 or surrender: the least reserve of a policy.",
            "none",
            version=3,
        ),
        Field(
            "reserve_values",
            VALUES,
            AMOUNT._replace(low=-1e18, listed=True),
            "AMOUNTS",
            "Reserves at 0, 1, ... years, instead of the method.",
            version=2,
        ),
        Field(
            "surrender_values",
            VALUES,
            AMOUNT._replace(listed=True),
            "AMOUNTS",
            "What a lapse pays by policy year, instead of the method: amounts, or shares of the benefit as 10%; 25%.",
            version=2,
        ),
        Field(
            "surrender_method",
            VALUES,
            Choice({"minimum": (), "reserve": ("cadangan",)}),
            "METHOD",
            "minimum (the US standard), or reserve less the surrender charge.",
            "minimum",
        ),
        Field(
            "surrender_charge",
            VALUES,
            SHARE._replace(listed=True),
            "RATE",
            "The share of the reserve or account that is kept; a list gives it by policy year.",
            "0%",
        ),
        Field(
            "elapsed",
            VALUES,
            Number("years", 0, limits.YEARS),
            "YEARS",
            "Years since issue, fractions allowed: adds the reserve then.",
            aliases="years elapsed, years in force",
        ),
        Field(
            "elapsed_months",
            VALUES,
            Number("months", -12 * limits.YEARS, 12 * limits.YEARS),
            "MONTHS",
            "The same in months.",
            aliases="months elapsed, months in force",
            version=2,
        ),
        Field("valuation_date", VALUES, DATE, "DATE", "The same as a date; needs start.", version=2),
        Field(
            "basis_from",
            VALUES,
            Choice({"issue": ("terbit",), "valuation": ("valuation date", "valuasi")}),
            "WHEN",
            "issue or valuation: where a curve's times and the inflation of maintenance_expense start, once in force.",
            "issue; in project, valuation",
            version=3,
        ),
        Field(
            "alive",
            VALUES,
            Phrase("alive"),
            "LIVES",
            "Who is known to be alive then, as in 1+2; or the state then.",
            "in-force",
        ),
        Field(
            "lapse",
            PROFIT,
            SHARE._replace(listed=True),
            "RATE",
            "The share of survivors who leave in a year; a list gives it by policy year. "
            "Needs surrender_values or surrender_method.",
            "0%",
            "lapse rate",
            version=2,
        ),
        Field(
            "lapse_while",
            PROFIT,
            Phrase("while", ("in-force", "all-alive")),
            "WHO",
            "Who must be alive for a policy to lapse: in-force, all-alive or one life; or some of the states.",
            "in-force; with states, those of premiums_while",
            version=3,
        ),
        Field(
            "hurdle_rate",
            PROFIT,
            INTEREST._replace(listed=False),
            "RATE",
            "Discounts profits: adds npv, profit_margin, irr and payback_year.",
            aliases="risk discount rate",
            version=2,
        ),
        Field(
            "target_margin",
            PROFIT,
            Number("rate", -1, 1, bare=0.5),
            "RATE",
            "Finds the premium with this profit margin, which is then the one paid. Needs hurdle_rate.",
            version=2,
        ),
    )
}

MORTALITY = (
    *("mortality", "rating", "age_shift", "flat_extra", "improvement", "married_force", "widowed_force"),
    *("base_year", "fractional", "dependence", "transitions"),
)
"""The fields that decide who is in which state, before any lapses."""
BONUS_RATES = ("bonus", "bonus_on_bonus", "terminal_bonus")
ASSUMPTIONS = (
    *MORTALITY,
    *BONUS_RATES,
    *("interest", "spot_rates", "lapse"),
    *(name for name, field in FIELDS.items() if field.panel == EXPENSES),
)
"""The fields that another basis can change."""
_USES = {"reserve": "reserves", "experience": "profit tests and projections"}
FIELDS |= {
    f"{basis}_{name}": FIELDS[name]._replace(
        name=f"{basis}_{name}",
        panel=OTHER_BASES,
        help=f"{name} for {_USES[basis]}{', or a change to it, as in times 110%' * FIELDS[name].changeable}.",
        default="",
        aliases="",
        version=max(FIELDS[name].version, 2),
        varies=name,
    )
    for basis in BASES
    for name in ASSUMPTIONS
}

VALUATION_TIMES = ("elapsed", "elapsed_months", "valuation_date")
RIVALS = {
    "age": ("born",),
    "born": ("age",),
    "term": ("end",),
    "end": ("term",),
    "interest": ("spot_rates",),
    "spot_rates": ("interest",),
    **{f"{basis}_interest": (f"{basis}_spot_rates",) for basis in BASES},
    **{f"{basis}_spot_rates": (f"{basis}_interest",) for basis in BASES},
    "reserve_method": ("reserve_values",),
    "surrender_method": ("surrender_values",),
    "status": ("order",),
    "order": ("status",),
    **{name: tuple(other for other in VALUATION_TIMES if other != name) for name in VALUATION_TIMES},
}
"""Fields that say the same thing in another way, so that overriding one also drops the other."""
GIVES_WAY_TO = {
    "target_margin": ("premium", "premium_rate"),
    **dict.fromkeys(("premium_rate", "policy_fee", "modal_factor"), ("target_margin",)),
}
"""In a plan, a product file or the defaults, each field yields to these in the policy or in a flag."""


class Key(NamedTuple):
    """A field, for one life (from 1) or for the whole policy (0)."""

    field: str
    life: int = 0

    def __str__(self) -> str:
        return f"{self.field}{self.life or ''}"
