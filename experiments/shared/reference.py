"""The figures that the benchmarks and the backtest compare with. None is proven optimal.

All have the default parameters and a horizon of 30 days. A start is one of the main paper's four states on nl2018.
"""

# Start, γ and gain, without constraints. From annealing on the exact objective (700,000 moves of single areas, cooling
# from 0.15 to 0.002 of an average area's movements), followed by plain Louvain.
UNCONSTRAINED = [
    ("concentrated", "1x", 0.8051),
    ("concentrated", "2x", 0.7421),
    ("even", "1x", 0.1642),
    ("even", "2x", 0.0021),
    ("2020-03-10", "1x", 0.4671),
    ("2020-03-10", "2x", 0.3075),
    ("2020-04-21", "1x", 0.2333),
    ("2020-04-21", "2x", 0.0878),
]

# Start, γ, limits and gain, with contiguous regions. The best of several seeds at 5 to 12 times the default effort.
CONTIGUOUS = [
    ("concentrated", "1x", {}, 0.8051),
    ("concentrated", "2x", {}, 0.7415),
    ("even", "1x", {}, 0.1634),
    ("even", "2x", {}, 0.0013),
    ("2020-03-10", "1x", {}, 0.4645),
    ("2020-03-10", "2x", {}, 0.3053),
    ("2020-04-21", "1x", {}, 0.2335),
    ("2020-04-21", "2x", {}, 0.0844),
    ("2020-03-10", "1x", {"max_regions": 12}, 0.4341),
    ("2020-03-10", "1x", {"min_population": 500_000}, 0.4096),
    ("2020-03-10", "1x", {"max_regions": 12, "max_population": 3_000_000}, 0.3698),
    ("2020-03-10", "2x", {"max_regions": 8}, 0.1798),
    ("2020-04-21", "1x", {"min_population": 300_000, "max_population": 4_000_000}, 0.2170),
    ("2020-04-21", "1.5x", {"max_regions": 25, "min_population": 100_000}, 0.1135),
]

# Start, existing division, and the share of its infections that a contiguous division saves with no less travel and
# under that division's five limits. These are floors: the best of four runs of annealing over single areas on the
# linearised model, with penalties that harden. Borders were measured in UTM, so allow 1%, and 3% for roundness.
LIKE_FOR_LIKE = [
    ("2020-03-10", "province", 0.324),
    ("2020-03-10", "security_region", 0.315),
    ("2020-04-21", "province", 0.077),
    ("concentrated", "province", 0.654),
]

# Leemeijer (2021), Tables 1 and 2: κ and l in five periods, for the provinces from Groningen to Limburg.
THESIS_INFECTION_RATES = (
    (0.93, 0.96, 0.99, 1.02, 1.06),
    (0.93, 0.92, 0.99, 1.02, 1.04),
    (0.95, 0.93, 0.99, 1.02, 1.06),
    (0.96, 0.97, 0.99, 1.04, 1.09),
    (0.92, 0.94, 0.97, 1.03, 1.06),
    (0.97, 0.97, 1.01, 1.03, 1.09),
    (0.93, 0.97, 1.01, 1.07, 1.11),
    (0.97, 0.98, 1.02, 1.07, 1.12),
    (0.96, 0.97, 1.02, 1.06, 1.13),
    (0.94, 0.91, 0.99, 1.02, 1.07),
    (0.97, 0.99, 1.01, 1.06, 1.12),
    (0.94, 0.97, 1.00, 1.05, 1.10),
)
THESIS_RECOVERY_RATES = (
    (0.93, 0.96, 0.97, 0.98, 1.01),
    (0.93, 0.96, 0.97, 0.97, 0.99),
    (0.93, 0.96, 0.98, 0.98, 0.99),
    (0.93, 0.96, 0.96, 0.97, 1.02),
    (0.93, 0.96, 0.95, 0.95, 0.97),
    (0.93, 0.96, 0.95, 0.96, 0.94),
    (0.93, 0.96, 0.91, 0.95, 0.97),
    (0.93, 0.95, 0.95, 0.94, 1.03),
    (0.93, 0.96, 0.96, 0.95, 0.91),
    (0.93, 0.96, 0.97, 1.69, 0.99),
    (0.93, 0.95, 0.95, 0.95, 0.99),
    (0.93, 0.96, 0.96, 0.95, 0.96),
)
