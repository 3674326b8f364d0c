"""Kinds of amounts that floating point gets wrong. Each is a function that draws one amount."""

import math

WITH_FIXED_DECIMALS = {
    "tenths and zeros": lambda rng: int(rng.integers(4)) / 10,
    "cents": lambda rng: int(rng.integers(10**10, 10**11)) / 100,
    "fee": lambda rng: 10**15 - int(rng.integers(9)),
    "fee and cents": lambda rng: (10**14 + int(rng.integers(300))) / 100,
    "some huge": lambda rng: 1e15 if rng.random() < 0.4 else int(rng.integers(900)) / 100,
    "unrelated huge": lambda rng: int(rng.integers(10**15 if rng.random() < 0.5 else 9)),
    "three fees": lambda rng: (
        int(rng.choice([987654321098765, 314159265358979, 577215664901532])) + int(rng.integers(5))
    ),
    "all sizes": lambda rng: round(10 ** rng.uniform(-2, 15), 2),
    "tiny": lambda rng: float(f"{rng.integers(20)}e-200"),
}
WITHOUT_FIXED_DECIMALS = {
    "real": lambda rng: rng.random(),
    "real fee": lambda rng: 1e9 + rng.random(),
    "thirds": lambda rng: int(rng.integers(1, 9)) / 3,
    "near ties": lambda rng: math.sqrt(rng.choice([2, 3, 5])) + 3e-11 * rng.random(),
    "real and huge": lambda rng: rng.random() * (1e15 if rng.random() < 0.3 else 1),
    "real and tiny": lambda rng: rng.random() * (1e-200 if rng.random() < 0.8 else 1),
}
ALL_KINDS = WITH_FIXED_DECIMALS | WITHOUT_FIXED_DECIMALS
