# The standard sickness-death model: the benefit on death, and 12% of it a year while sick.
# Its rates are a textbook's, and are not for real pricing.
states: [healthy, sick, dead]
transitions:
  healthy -> sick: makeham:A=4e-4,B=3.47e-6,k=0.138
  healthy -> dead: makeham:A=5e-4,B=7.58e-5,k=0.087
  sick -> healthy: gompertz:B=3.47e-6,k=-0.138,x0=110
  sick -> dead: {like: healthy -> dead, times: 1.4}
premiums_while: healthy
payments:
  - {name: death benefit, upon: dead, share: 100%}
  - {name: sickness income, while: sick, share: 12%, frequency: monthly}
