# A fifth of the benefit on a critical illness, and the whole of it on death as well.
# Its rates are a textbook's, and are not for real pricing.
states: [healthy, ill, dead]
transitions:
  healthy -> ill: makeham:A=4e-4,B=1.75e-6,k=0.14
  healthy -> dead: makeham:A=6e-4,B=3e-5,k=0.09
  ill -> dead: {like: healthy -> dead, times: 2.5}
premiums_while: healthy
payments:
  - {name: illness benefit, upon: ill, share: 20%}
  - {name: death benefit, upon: dead, share: 100%}
