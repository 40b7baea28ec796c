"""A book's cash flows by period from the valuation date."""
