"""The trade's words for columns: what insurers' own extracts call the fields, beside each field's synonyms.

A column that is named by these is read only if its values fit, and gives way to one that has the field's own name.
"""

ABBREVIATIONS = {
    **dict.fromkeys(("prem", "prm", "premiums"), "premium"),
    **dict.fromkeys(("freq", "frq"), "frequency"),
    **dict.fromkeys(("pay", "pmt", "pymt", "paying", "payments", "payable"), "payment"),
    **dict.fromkeys(("pol", "contract"), "policy"),
    **dict.fromkeys(("no", "num", "nbr", "nr"), "number"),
    **dict.fromkeys(("gtee", "guar", "guaranteed", "gtd"), "guarantee"),
    **dict.fromkeys(("iss", "entry", "inception", "commencement"), "issue"),
    **dict.fromkeys(("coverage", "cov"), "cover"),
    "amt": "amount",
    "dt": "date",
    "ben": "benefit",
    "prod": "product",
    "mort": "mortality",
    "int": "interest",
    "comm": "commission",
    "init": "initial",
    "ren": "renewal",
    "exp": "expense",
    "expenses": "expense",
}
IDLE_WORDS = ("life", "insured", "assured", "s", "of", "the", "at", "code", "cd")
"""Words that add nothing to a header: `Gender code`, `Age of the life assured`."""

FIRST_LIFE = (
    "annuitant", "member", "primary", "main", "principal", "client", "customer", "policyholder", "holder", "pensioner",
    "participant", "applicant", "employee", "peserta", "nasabah", "la",
)  # fmt: skip
"""Whose column it is, where nothing else in the header says which life."""
SECOND_LIFE = ("joint", "dependant", "dependent", "partner", "secondary", "contingent", "survivor", "co", "jl", "sp")

SYNONYMS = {
    "age": "age at issue, age at start, start age, age at purchase, purchase age, age next birthday, "
    "age last birthday, age nearest birthday, âge",
    "sex": "sexe",
    "born": "birth, date born, born date, d o b, date de naissance",
    "rating": "mortality multiple, mortality multiplier, mortality factor",
    "id": "policy ref, policy reference",
    "term": "pt, cover term, cover period, benefit term, benefit period, policy period, policy length, term length, "
    "insurance period, insurance term, plan term, policy duration, lama asuransi",
    "defer": "deferment period, deferral term",
    "benefit": "sa, si, basic sa, basic sum assured, life cover, annuity, pension, "
    "face, cover amount, benefit amount, amount insured, insured amount, assured amount, "
    "sum assured amount, sum insured amount, amount of insurance, amount of cover, annuity amount, amount of annuity, "
    "annual annuity, annual pension, pension amount, annual benefit, jumlah pertanggungan, "
    "capital assuré",
    "maturity_benefit": "maturity value, maturity amount",
    "start": "policy start, policy start date, policy date, policy issue date, date issued, purchase date",
    "premium": "premium amount, annualised premium, annualized premium",
    "premium_term": "premium payment period, payment period, premium duration, ppt, premium payment, payment type",
    "frequency": "premium payment frequency, premium payment mode, billing frequency, billing mode",
    "refund_premiums": "rop, premium refund, refund of premium",
    "annuity_frequency": "annuity mode, annuity payment frequency, pension frequency, payout frequency, "
    "income frequency, benefit frequency",
    "annuity_paid": "annuity timing, payout timing, pension timing",
    "guarantee": "guarantee term, certain period, period certain",
    "survivor_share": "spouse pension, dependant pension, dependent pension, spouse proportion, dependant proportion, "
    "spouse share, reversion, continuation",
    "interest": "pricing interest, pricing rate, technical rate, pricing interest rate, technical interest rate",
    "elapsed": "duration in force, years since issue",
    "count": "policy count, number of policies, policies, number of lives, lives count, pols if init, jumlah polis",
}
UNTIL_AGE = {
    "term": "maturity age, expiry age, cease age, cover cease age, cover to age, term to age, age at maturity, "
    "cover till age, cover until age, age at expiry, usia jatuh tempo",
    "premium_term": "premium cease age, premium ceasing age, premium to age, payment to age, "
    "premium end age, paid up age",
    "defer": "vesting age, defer to age, deferred to age, annuity start age",
}
"""Columns that give a length of time as the age at which it ends."""

INSTALMENT = (
    r"\b((per|each|tiap|setiap) (kali )?(instal?lments?|payment|mode|period|bayar|pembayaran|angsuran|cicilan|periode)"
    r"|instal?lments?|modal|periodic|angsuran|cicilan)\b"
)
"""How a header says that its premium is the amount paid each time."""

VAGUE = ("duration", "table", "policytype", "plantype", "producttype")
"""Synonyms that often mean something else, and so give way to any other column for their field."""

CUES = {
    "product": "plan product type cover policy kind insurance benefit line category class jenis tipe program",
    "status": "status basis lives joint cover",
    "sex": "sex gender",
    "frequency": "mode frequency billing payment premium periodicity instalment installment bayar pembayaran",
    "annuity_frequency": "mode frequency payment annuity pension payout income periodicity",
    "annuity_paid": "timing paid payment annuity pension payout when advance arrears",
    "claims_paid": "timing paid payment claim claims death benefit when",
}
"""A header of just these words agrees that its column is the field, if the values say so."""
PLAIN_CUES = {"product": ("plan", "product"), "frequency": ("mode", "frequency"), "annuity_paid": ("timing",)}
"""A header with one of these is worth a warning even if none of its values is known."""
PRODUCT_IN_A_NAME = r"(?i)(?<![a-z])(term|endow|whole[ -_]*(of )?life|annuit|dwiguna|berjangka|seumur hidup|anuitas)"
"""How the name of a plan shows its product: `20 Year Level Term`, `TERM10`."""
LABEL_WORDS = ("name", "type", "id", "desc", "description", "ind", "indicator", "nama", "kode", *IDLE_WORDS)

OTHER_PEOPLE = ("agent", "agen", "broker", "adviser", "advisor", "underwriter", "beneficiary", "nominee", "staff")
STANDINGS = (
    "active", "inforce", "if", "lapsed", "lapse", "surrendered", "matured", "paidup", "pending", "expired", "cancelled",
    "canceled", "terminated", "inactive", "issued", "aktif", "married", "divorced", "widowed",
)  # fmt: skip
"""What a column headed `Status` holds when it is not about whose death claims."""

PRICE_WORDS = {
    ("commission", "komisi"): ("initial_commission", "renewal_commission"),
    ("expense", "fee", "biaya"): ("initial_expense", "renewal_expense", "claim_expense"),
    ("loading", "extra", "substandard", "rated", "rating", "em"): ("rating", "flat_extra"),
    ("escalation", "indexation", "growth", "increase", "cola", "inflation"): ("benefit_growth", "expense_inflation"),
    ("guarantee", "certain", "option"): ("guarantee",),
    ("single",): ("frequency", "premium_term"),
    ("refund",): ("refund_premiums",),
    ("accrued", "vested"): ("vested_bonus",),
    ("bonus",): ("bonus", "vested_bonus"),
    ("defer", "deferred", "deferral", "deferment", "retirement"): ("defer",),
    ("smoker", "smoking", "tobacco", "perokok"): ("mortality", "rating"),
    ("interest", "bunga", "zins", "rechnungszins"): ("interest", "spot_rates"),
    ("mortality",): ("mortality",),
    ("assured", "sum"): ("benefit", "premium"),
}
"""Words in the header of a column that bears on the price, and the fields that could say the same."""
CHANGING_COVER = ("decreasing", "increasing", "reducing", "escalating", "indexed", "menurun")
MONTH_WORDS = ("month", "months", "mth", "mths", "mos", "bulan", "bln", "mois", "monate", "meses")
YEAR_WORDS = ("year", "years", "yr", "yrs", "tahun", "thn")
AGE_WORDS = ("age", "usia", "umur", "âge", "alter", "edad")
CALENDAR_WORDS = ("issue", "birth", "born", "calendar", "report", "reporting", "lahir", "terbit")
"""Beside one of these, a month is one of the calendar's twelve."""
WEIGHT_WORDS = (
    "weight", "weights", "weighting", "wt", "wgt", "bobot", "poids", "exposure", "count", "policies", "lives",
)  # fmt: skip
BODY_WORDS = ("kg", "kgs", "lb", "lbs", "body")
AMOUNT_WORDS = ("amount", "income", "payout", "pension", "annuity", "loan", "pinjaman", "plafon", "plafond")
"""In the header of a column that may be the benefit, when nothing else is."""
YEARLY_WORDS = ("annual", "annualised", "annualized", "yearly", "year", "pa", "annum", "tahunan")
