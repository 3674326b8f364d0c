"""`python -m survnet`."""

from survnet.cli import main

if __name__ == "__main__":
    main(prog_name="survnet")
