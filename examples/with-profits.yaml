# An endowment with profits. The bonuses and expenses are invented, and are no insurer's.
age: 35
sex: female
term: 20
benefit: 100000
interest: 5%
bonus: 2%
bonus_on_bonus: 3%
terminal_bonus: 10%
initial_commission: 30%
renewal_commission: 3%
surrender_method: reserve
surrender_charge: 50%; 30%; 10%; 5%
