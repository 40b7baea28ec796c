# Whole-life cover on one life, paid up after twenty years.
id: whole-life
born: 1985-03-14
start: 2026-01-01
sex: female
product: whole-life
benefit: $250,000
premium_term: 20
interest: 4%
mortality: sult
