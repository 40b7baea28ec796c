# Several policies that share their basis.
defaults:
  interest: 5%
  mortality: tmi-2019
  currency: Rp
policies:
  - {id: "001", age: 30, sex: female, term: 20, benefit: 250000000}
  - {id: "002", age: 45, sex: male, product: term, term: 10, benefit: 1000000000}
  - id: "003"
    lives: [{age: 60, sex: male}, {age: 57, sex: female}]
    product: whole-life
    status: last-survivor
    premium_term: 10
    benefit: 750000000
