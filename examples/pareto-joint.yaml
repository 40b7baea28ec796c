# Hasriati and Nababan (2019): a joint-life endowment under Pareto mortality.
id: pareto-joint
ages: [35, 32]
status: joint
term: 20
benefit: Rp 20.000.000
interest: 15%
mortality: pareto
