"""A model's rates from reported cases."""
