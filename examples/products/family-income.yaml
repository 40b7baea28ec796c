# A product: after life 1's death, life 2 has the benefit as a yearly income until the term ends.
# It is paid monthly, and a quarter of a year's income is added at once for the funeral.
product: reversionary-annuity
annuity_frequency: monthly
annuity_paid: arrears
payments:
  - {name: funeral, upon: 1, share: 25%, paid: immediately}
