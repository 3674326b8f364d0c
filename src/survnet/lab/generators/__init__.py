"""One module per instance family. The same arguments give the same graph."""
