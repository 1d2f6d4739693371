#!/usr/bin/env python3
"""Runs clang-tidy on every source under the given folders, or on all of them.

A file that passed is not checked again until it, a header that it includes, its flags or the
checks change. The includes come from Ninja's record of the last build.
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "tactus-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=BUILD, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: str) -> bytes:
    return hashlib.sha256((BUILD / path).read_bytes().replace(bytes(ROOT), b"")).digest()


def includes_by_object() -> dict[str, list[str]]:
    records = (text.splitlines() for text in output_of("ninja", "-t", "deps").split("\n\n"))
    return {lines[0].split(":")[0]: [line.strip() for line in lines[1:]]
            for lines in records if lines and "(VALID)" in lines[0]}


def check(source: str, stamp: Path | None) -> bool:
    if stamp and stamp.exists():
        return True
    result = subprocess.run(
        ["clang-tidy", "--quiet", "-p", BUILD, "--extra-arg=-Wno-unknown-warning-option", source],
        capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout, result.stderr, flush=True)
    elif stamp:
        stamp.touch()
    return result.returncode == 0


def main(folders: list[str]) -> int:
    PASSED.mkdir(parents=True, exist_ok=True)
    wanted = [Path(folder).resolve() for folder in folders] or [ROOT]
    setup = output_of("clang-tidy", "--version") + (ROOT / ".clang-tidy").read_text()
    includes = includes_by_object()

    stamps: dict[str, Path | None] = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        # A unity file stands in the build folder's mirror of the folder whose sources it holds.
        home = ROOT / source.relative_to(BUILD) if source.is_relative_to(BUILD) else source
        generated = home != source and source.parent.name != "Unity"
        if generated or not any(map(home.is_relative_to, wanted)):
            continue
        inputs = includes.get(entry["command"].split(" -o ")[-1].split()[0], [])
        key = hashlib.sha256((setup + entry["command"].replace(str(ROOT), "")).encode())
        for path in inputs:
            key.update(digest(path))
        stamps[str(source)] = PASSED / key.hexdigest() if inputs else None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(check, stamps.keys(), stamps.values()))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
