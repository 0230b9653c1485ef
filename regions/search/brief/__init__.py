"""The one plan that a run leads with, and what a reader needs to judge it. Method: docs/brief.md."""
