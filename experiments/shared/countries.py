"""The four downloadable countries, as the backtests take them."""

# The existing division, and the first date, the last and the step. Without dates, the backtest chooses its own.
COUNTRIES = {
    "nl2018": ("province", "2020-03-10", "2020-08-25", 14),
    "de2020": ("state",),
    "it2020": ("region",),
    "us2020": ("state",),
}
