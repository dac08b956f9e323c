"""`python -m shufflesearch`, which like the command imports nothing from the current folder."""

import os
import sys

if __name__ == "__main__":
    # Python has put that folder first on the path. It stays only if this package lies in it.
    first, home = sys.path[0], os.path.dirname(os.path.dirname(__file__))
    if first != home and os.path.isdir(first) and os.path.samefile(first, os.curdir):
        del sys.path[0]

    from shufflesearch.cli import run

    run()
