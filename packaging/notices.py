#!/usr/bin/python3
"""Prints the notices of everything that is linked into the program, from the packages that a restore has listed."""
import json
import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent

# Its package names no licence; its source says this.
UNSTATED = {"StbImageWriteSharp": "public domain"}


def field(nuspec: str, name: str) -> str:
    found = re.search(rf"<{name}\b[^>]*>([^<]*)</{name}>", nuspec)
    return found[1] if found else ""


def main(assets_path: Path) -> None:
    assets = json.loads(assets_path.read_text())
    folders = [Path(folder) for folder in assets["packageFolders"]]
    print("Ergofly contains the .NET runtime and these libraries. The licences' texts follow.\n")
    for name, library in next(iter(assets["targets"].values())).items():
        if library["type"] == "package" and "runtime" in library:
            nuspec = next(file for folder in folders for file in (folder / name.lower()).glob("*.nuspec")).read_text("utf-8")
            licence = field(nuspec, "license") or UNSTATED[name.split("/")[0]]
            if "MIT" not in licence and licence not in ("BSD-2-Clause", "public domain"):
                sys.exit(f"{name} is under {licence}, whose text is not here.")
            print(f"{name}: {licence}. {field(nuspec, 'copyright') or field(nuspec, 'authors')}")
    mit = (HERE.parent / "LICENSE").read_text()
    print(f"\n== MIT\n\n{mit[mit.index('Permission'):]}\n== BSD-2-Clause\n\n{(HERE / 'BSD-2-Clause.txt').read_text()}")
    runtime = max(path for folder in folders for path in folder.glob("microsoft.netcore.app.runtime.nativeaot.linux-*/*"))
    print(f"== The .NET runtime\n\n{(runtime / 'LICENSE.TXT').read_text()}\n{(runtime / 'THIRD-PARTY-NOTICES.TXT').read_text('utf-8')}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
