# Double indemnity: the benefit on any death, and the same again if it is an accident.
# Its rates are a textbook's, and are not for real pricing.
states: [alive, accident, other]
transitions:
  alive -> accident: 0.001
  alive -> other: sult
payments:
  - {name: death benefit, upon: [accident, other], share: 100%}
  - {name: accident benefit, upon: accident, share: 100%}
