"""The stochastic SEIHR model."""
