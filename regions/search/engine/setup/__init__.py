"""Turn a problem and its constraints into the arrays that the search works on."""
