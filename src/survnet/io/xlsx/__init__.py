"""Excel workbooks, as the rows that a person sees in them."""
