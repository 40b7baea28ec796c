# The benefit on a critical illness or on death, whichever comes first.
# Its rates are a textbook's, and are not for real pricing.
states: [healthy, ill, dead]
transitions:
  healthy -> ill: makeham:A=4e-4,B=1.75e-6,k=0.14
  healthy -> dead: makeham:A=6e-4,B=3e-5,k=0.09
payments:
  - {upon: [ill, dead], share: 100%}
