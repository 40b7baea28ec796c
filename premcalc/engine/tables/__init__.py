"""One policy's figures year by year, for reports to set out."""
