"""Waves of cases, and the measures in force."""
