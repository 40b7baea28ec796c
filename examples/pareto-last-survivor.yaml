# Hasriati and Nababan (2019): a last-survivor endowment under Pareto mortality.
id: pareto-last-survivor
ages: [35, 32]
status: last-survivor
term: 20
benefit: Rp 20.000.000
interest: 15%
mortality: pareto
