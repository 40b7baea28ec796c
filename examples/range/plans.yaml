# A small range of products, each under its code. Paths are relative to this file.
x-house: &house
  interest: 5%
  initial_commission: 40%
  renewal_commission: 3%
  policy_fee: 30
  modal_factor: lookup:modal.csv
  premium_rounding: 0.05

T10: {<<: *house, product: term, term: 10, premium_rate: "lookup:term-rates.csv", rating: "lookup:classes.csv"}
T20: {<<: *house, product: term, term: 20, premium_rate: "lookup:term-rates.csv", rating: "lookup:classes.csv"}
END: {<<: *house, product: endowment, premium_rate: "lookup:endowment-rates.csv"}
