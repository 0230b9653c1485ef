"""`regions tiers`: its words, its pictures, its files and its backtest."""
