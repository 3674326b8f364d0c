"""Instance generators that several studies use. The same arguments always give the same graph."""
