# A monthly pension from 60, guaranteed for ten years, of which a survivor keeps 60%.
id: pension
lives:
  - {name: husband, age: 50, sex: male}
  - {name: wife, age: 47, sex: female}
product: annuity
status: last-survivor
defer: 10
benefit: Rp 60.000.000
annuity_frequency: monthly
guarantee: 10
survivor_share: 60%
interest: 5.5%
