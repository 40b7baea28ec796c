# A last-survivor endowment with expenses, whose premiums stop at the first death.
id: couple
lives:
  - {name: husband, age: 45, sex: male}
  - {name: wife, age: 42, sex: female}
status: last-survivor
term: 10
benefit: Rp 500.000.000
frequency: monthly
premiums_while: all-alive
interest: 5%
mortality: tmi-2019
initial_expense: 1500000
initial_commission: 30%
renewal_expense: 250000
renewal_commission: 3%
claim_expense: 500000
