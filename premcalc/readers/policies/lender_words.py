"""Lenders' words for the columns of a loan book.

A column that is named by these is read only if its values fit, and if nothing else says the same.
"""

SYNONYMS = {
    "benefit": "loan amount, loan amnt, amount of loan, original loan amount, principal, loan principal, "
    "principal amount, original principal, credit amount, mortgage amount, amount financed, amount borrowed, "
    "plafon, plafond, plafon kredit, plafond kredit, plafon pinjaman, plafond pinjaman, plafon awal, plafond awal, "
    "plafon pembiayaan, plafond pembiayaan, pokok pinjaman, pokok kredit, jumlah pinjaman, jumlah kredit, "
    "jumlah pembiayaan, nilai kredit, nilai pinjaman, nilai pembiayaan, besar pinjaman, nominal pinjaman",
    "term": "loan term, loan duration, loan tenor, loan tenure, loan period, loan amount term, mortgage term, "
    "repayment term, repayment period, tenor kredit, tenor pinjaman, tenor pembiayaan, jangka waktu kredit, "
    "jangka waktu pinjaman, jangka waktu pembiayaan, lama pinjaman, lama angsuran, masa kredit",
    "end": "maturity date, date of maturity, expiry date, date of expiry, expiration date, loan end date, "
    "loan maturity date, cover end date, akhir asuransi, tanggal akhir, tgl akhir, tanggal berakhir, tgl berakhir, "
    "tanggal akhir asuransi, tgl akhir asuransi, tanggal akhir kredit, tgl akhir kredit, tanggal jatuh tempo, "
    "tgl jatuh tempo, jatuh tempo",
    "start": "disbursement date, date of disbursement, disbursal date, drawdown date, origination date, loan date, "
    "loan start date, tanggal akad, tgl akad, tanggal akad kredit, tgl akad kredit, tanggal pencairan, tgl pencairan, "
    "tanggal cair, tgl cair, tanggal realisasi, tgl realisasi, tanggal mulai kredit, tgl mulai kredit",
    "loan_rate": "loan interest rate, loan interest, mortgage rate, mortgage interest rate, bunga pinjaman, "
    "bunga kredit, bunga kpr, suku bunga pinjaman, suku bunga kredit, suku bunga kpr, tingkat bunga pinjaman, "
    "tingkat bunga kredit",
}
BORROWERS = ("debitur", "borrower", "peminjam")
TENORS = ("tenor", "tenure")
OF_LOANS = ("plafon", "plafond", *BORROWERS)
"""One of these in any header shows a loan book."""
LOANS = ("loan", "credit", "mortgage", "kredit", "pinjaman", "pembiayaan", *OF_LOANS)
"""These show one only beside a term that suits months, as an insurer's own extract may have a policy loan."""
WHAT_IS_LEFT = ("outstanding", "remaining", "balance", "current", "os", "sisa", "saldo", "baki")
"""What is left of a loan is not the amount that was lent, nor the term that it was lent for."""
RATES = ("interest", "rate", "apr", "bunga", "margin")
OTHER_RATES = ("premium", "premi", "commission", "komisi", "lapse", "mortality", "tax", "exchange", "extra")
"""Beside one of these, a rate is not the loan's."""
PRICING = ("pricing", "technical", "discount")
"""Beside one of these, a rate is plainly the insurer's."""
METHODS = (*RATES, "method", "metode", "repayment", "amortization", "amortisation", "angsuran", "perhitungan")
"""In the header of a column that may say which loans are at a flat rate."""
FLAT = "a flat-rate loan's principal falls in a straight line, which is a loan_rate of 0%"
NOT_AMORTISED = ("interestonly", "bullet", "balloon", "bungasaja")
"""Cells that mark a loan whose balance does not fall month by month."""
