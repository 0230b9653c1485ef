"""What was reported, what is missing and what is still incomplete. Start at account.py. Method: docs/reports.md."""
