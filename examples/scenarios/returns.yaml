# Scenarios for the page of an account.
Low return: {fund_return: 0%}
High return: {fund_return: 10%}
