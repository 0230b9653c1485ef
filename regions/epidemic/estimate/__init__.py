"""The state of an epidemic, estimated from the reports up to a date. Method: docs/as-of.md."""
