"""What all readers do with rows: match them to areas, read their counts and explain repeats."""
