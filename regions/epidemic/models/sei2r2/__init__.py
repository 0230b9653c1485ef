"""SEI2R2: its equations, and the models that run them."""
