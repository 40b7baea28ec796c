# Takaful savings for a couple, paid on the first death. The charges are invented, and are no operator's.
product: account
currency: Rp
lives:
  - {name: husband, sex: male, age: 38}
  - {name: wife, sex: female, age: 35}
term: 15
benefit: 100000000
interest: 5%
fund_return: 6%
allocation: 70%; 95%  # the rest of each contribution is ujrah
account_fee: 240000  # ujrah
fund_charge: 1%  # ujrah
cover_charge: 110%  # tabarru'
death_pays: both
target_account: 150000000  # finds the contribution
