# Fauziah: a couple's endowment that pays if the wife dies first.
id: wife-first
lives:
  - {name: husband, age: 54, sex: male}
  - {name: wife, age: 43, sex: female}
order: [wife]
term: 5
benefit: Rp 10.000.000
interest: 2.5%
mortality: tmi-1999
claims_paid: immediately
