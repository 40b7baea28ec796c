"""Accounts: a balance that is rolled forward step by step, before anything is valued."""
