"""One solve on several cores."""
