"""The tables and figures that compare a study's methods, whatever the study."""
