"""`python -m ifcsift` is the ifcsift command, for when pip's folder of scripts is not on PATH."""

import signal
import sys

from ._library import library
from ._words import c_words


def main() -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    words = ["ifcsift", *sys.argv[1:]]
    status: int = library.ifcsift_python_main(len(words), c_words(words))
    return status


if __name__ == "__main__":
    sys.exit(main())
