"""Does a `table` job through the Python package, so that bench.py can time it against the command.

It takes the command's own words, and uses the package that lies beside the program.
"""

from __future__ import annotations

import argparse
import sys


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package_folder")
    parser.add_argument("stage", choices=["table"])
    parser.add_argument("query")
    parser.add_argument("file")
    parser.add_argument("-c", dest="columns")
    parser.add_argument("-j", dest="threads", type=int)
    options = parser.parse_intermixed_args()
    sys.path.insert(0, options.package_folder)
    import ifcsift

    with ifcsift.open(options.file, threads=options.threads) as model:
        return 0 if len(model.table(options.query, options.columns)) else 1


if __name__ == "__main__":
    sys.exit(main())
