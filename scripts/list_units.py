"""Prints each file of a compilation database with its compiler options, a line each, for scripts/lint.

The units of one instruction set are joined into one file, since clang-tidy spends most of its time in OpenCV's headers.
"""

import json
import re
import shlex
import sys
from pathlib import Path


def main() -> None:
    database = Path(sys.argv[1])
    options: dict[str, list[str]] = {}
    joined: dict[str, str] = {}
    for entry in json.loads(database.read_text()):
        file, words = entry["file"], shlex.split(entry["command"])
        if unit := re.search(r"/units/.*_(baseline|avx2|avx512)\.cpp$", file):
            text = Path(file).read_text()
            file = str(database.with_name(f"engines_{unit[1]}.cpp"))
            joined[file] = joined.get(file, "") + text
        options[file] = words[1 : words.index("-o")]
    for file, text in joined.items():
        Path(file).write_text(text)
    # The long ones first, so that no core waits at the end.
    for file in sorted(options, key=lambda name: name not in joined):
        print(shlex.join([file, *options[file]]))


if __name__ == "__main__":
    main()
