"""Say why this interpreter cannot install requirements.txt, before pip tries to compile it all."""

import platform
import sys

OLDEST, NEWEST = (3, 11), (3, 14)

if not OLDEST <= sys.version_info[:2] <= NEWEST:
    sys.exit("survnet needs Python 3.11 to 3.14: try make PYTHON=python3.11")
if sys.platform == "darwin" and platform.machine() != "arm64":
    sys.exit("survnet needs an arm64 Python on macOS: numba has no wheels for Intel Macs")
