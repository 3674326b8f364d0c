"""Pictures and pages of one network."""
