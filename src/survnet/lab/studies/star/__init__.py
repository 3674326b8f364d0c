"""The study of Kurdyk, Rossi and Toubaline (2026)."""
