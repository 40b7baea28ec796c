# Term cover that falls with a loan, paid at once on the first death.
id: mortgage
lives:
  - {name: Ani, age: 34, sex: female}
  - {name: Budi, age: 36, sex: male, rating: 150%}
product: term
term: 15
benefit: Rp 900.000.000
benefit_step: -60000000
claims_paid: immediately
premium_term: 10
frequency: monthly
interest: 5%
