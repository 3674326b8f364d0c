"""What keeps a proof exact where floating point is not."""
