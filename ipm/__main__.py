"""`python -m ipm` is the command `ipm`."""

import sys

from _ipm_launcher import main

if __name__ == "__main__":
    sys.exit(main())
