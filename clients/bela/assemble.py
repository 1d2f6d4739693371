#!/usr/bin/env python3
"""Makes a Bela project folder from the client and the library sources that it includes.

Run it again to update a folder: the sources are replaced, and your render.cpp, settings and samples
are kept.
"""

import argparse
import re
import shutil
import sys
from pathlib import Path

CLIENT = Path(__file__).resolve().parent
ROOT = CLIENT.parent.parent
TIMELINE = ROOT / "lib/timeline"
INCLUDE = re.compile(r'^#include (?:"(.+)"|<(tactus/.+)>)', re.MULTILINE)
MANIFEST = ".tactus-sources"


def sources_for(start: Path) -> dict[Path, Path]:
    """Follows includes, and takes each header's .cpp along. Maps project paths to ours."""
    found: dict[Path, Path] = {}
    unread = [start]
    while unread:
        for private, public in INCLUDE.findall(unread.pop().read_text(encoding="utf-8")):
            header = TIMELINE / "include" / public if public else ROOT / private
            body = (TIMELINE / header.name if public else header).with_suffix(".cpp")
            for place, source in (Path(public or private), header), (body.relative_to(ROOT), body):
                if place not in found and (source == header or source.exists()):
                    found[place] = source
                    unread.append(source)
    return found


def assemble(folder: Path) -> None:
    manifest = folder / MANIFEST
    if manifest.exists():
        for line in manifest.read_text(encoding="utf-8").splitlines():
            (folder / line).unlink(missing_ok=True)
    elif folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} holds other files; name a new or an empty folder")

    sources = sources_for(CLIENT / "project/render.cpp")
    for place, source in sources.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / place)
    manifest.write_text("".join(f"{place}\n" for place in sorted(sources)), encoding="utf-8")
    for own in (CLIENT / "project").iterdir():
        if not (folder / own.name).exists():
            shutil.copyfile(own, folder / own.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    try:
        assemble(folder)
    except OSError as error:
        sys.exit(f"cannot assemble {folder}: {error}")
    print(f"Assembled {folder}. Its settings are in tactus.txt.")


if __name__ == "__main__":
    main()
