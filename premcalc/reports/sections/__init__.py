"""What is said: each table of a report as named, typed columns, and the policy in words."""
