"""What users say about policies: each field declared once, a book of parsed columns, and its groups of rows."""
