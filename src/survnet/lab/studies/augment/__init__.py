"""The study of Ljubić (2010)."""
