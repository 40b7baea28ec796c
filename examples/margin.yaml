# Ten years of term cover, priced for a profit margin of 5%.
age: 45
sex: male
product: term
term: 10
benefit: 500000
interest: 5%
initial_expense: 400
initial_commission: 40%
renewal_commission: 5%
maintenance_expense: 40
lapse: 12%; 8%; 5%
surrender_values: 0
reserve_interest: minus 1.5%
reserve_rating: times 115%
experience_rating: times 90%
hurdle_rate: 10%
target_margin: 5%
