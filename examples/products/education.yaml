# A product: life 1 is the parent and life 2 the child. The term is at least 15 years.
# The payouts go on after the parent's death, and the premiums stop.
product: none
status: last-survivor
premiums_while: 1
payments:
  - {name: death benefit, upon: 1, share: 100%}
  - {name: school, at: [3, 9, 12], while: 2, share: [10%, 20%, 20%]}
  - {name: university, at: 15, while: 2, share: 50%}
