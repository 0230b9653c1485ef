"""Check what a network is made from, and match its ids and labels."""
