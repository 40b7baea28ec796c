"""Text to values: numbers, dates, fields, YAML, sheets, life tables and XTbML."""
