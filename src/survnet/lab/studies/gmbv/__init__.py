"""The study of Laureana (2019), chapter 4."""
