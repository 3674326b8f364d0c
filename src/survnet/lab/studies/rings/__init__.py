"""The study of Fortz and Labbé (2002)."""
