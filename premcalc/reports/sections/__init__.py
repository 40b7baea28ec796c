"""The content of reports, apart from their format: tables of named, typed columns, and the policy in words."""
