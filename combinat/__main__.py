"""`python -m combinat`."""

import sys

from combinat.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
