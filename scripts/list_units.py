"""Prints each file of a compilation database with its compiler options, a line each, for scripts/lint."""

import json
import shlex
import sys
from pathlib import Path


def main() -> None:
    for entry in json.loads(Path(sys.argv[1]).read_text()):
        words = shlex.split(entry["command"])
        print(shlex.join([entry["file"], *words[1 : words.index("-o")]]))


if __name__ == "__main__":
    main()
