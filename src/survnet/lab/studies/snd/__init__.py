"""The study of Chimani, Kandyba, Ljubić and Mutzel (2010)."""
