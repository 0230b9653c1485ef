"""One home for each job: its computation, text, pictures and files."""
