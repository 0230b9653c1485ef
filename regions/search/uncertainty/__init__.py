"""How sure a result is: draws of the start and the parameters, and the savings under them."""
