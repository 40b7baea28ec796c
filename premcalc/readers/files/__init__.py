"""Bytes to cells: text in any encoding, CSV, workbooks and YAML."""
