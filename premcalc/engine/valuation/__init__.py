"""From chances and payments to present values: the ledger, and the totals of its columns."""
