# Credit life: one premium covers what is still owed on an 18-month loan.
id: credit-life
age: 40
sex: male
product: term
term: 18 months
benefit: Rp 100.000.000
loan_rate: 12%
claims_paid: end-of-month
frequency: single
interest: 5%
