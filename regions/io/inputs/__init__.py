"""One reader per kind of input. Loading, checking and importing all go through them."""
