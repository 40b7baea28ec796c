# A unit-linked policy. The charges are invented, and are no insurer's.
product: account
currency: Rp
age: 30
sex: male
term: 20
benefit: 250000000
premium: 9600000
frequency: 12
premium_term: 10
interest: 5%
fund_return: 7%
allocation: 60%; 80%; 95%
account_fee: 360000
cover_charge: 120%
fund_charge: 1.5%
death_pays: both
surrender_charge: 40%; 20%; 10%; 0%
