"""Read existing divisions, such as provinces."""
