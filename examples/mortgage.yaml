# Cover for a couple's mortgage: the balance of the loan, paid at once on the first death.
id: mortgage
lives:
  - {name: Ani, age: 34, sex: female}
  - {name: Budi, age: 36, sex: male, rating: 150%}
product: term
term: 186 months
benefit: Rp 900.000.000
loan_rate: 9%
claims_paid: immediately
premium_term: 126 months
frequency: monthly
interest: 5%
