"""Choose the columns of each file together: by their cells, with the headers as a hint."""
