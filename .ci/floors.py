"""Fails unless every crate keeps to the floors in the first table of docs/architecture.md.

No crate may use an item that another hides from its documentation. The stages of the generator's
reader must keep to their order too.
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
HIDDEN = re.compile(
    r"#\[doc\(hidden\)\]\s*(?:#\[[^]]*\]\s*)*(?:pub )?(?:(?:const|unsafe) (?=fn))?"
    r"(?:use (?P<path>[^;]*);|(?P<indented>(?<=  )|(?<=  pub ))?\w+!? (?P<name>\w+))"
)

Package = dict[str, Any]


def floors() -> dict[str, int]:
    """The floor of each package. A row has a floor, the paths, and then the packages."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+) \|[^|]*\|([^|]*)\|", page, flags=re.MULTILINE)
    return {name: int(floor) for floor, cell in rows for name in re.findall(r"`(.+?)`", cell)}


def faults(packages: list[Package], floor: dict[str, int]) -> Iterator[str]:
    """A crate uses only lower floors. Its tests may also use its own."""
    for package in packages:
        user = package["name"]
        if user not in floor:
            yield f"{user} has no floor in docs/architecture.md"
            continue
        for dependency in package["dependencies"]:
            used = dependency["name"]
            highest = floor[user] if dependency["kind"] == "dev" else floor[user] - 1
            if floor.get(used, -1) > highest:
                yield f"{user}, on floor {floor[user]}, uses {used}, on floor {floor[used]}"


def sources(packages: list[Package]) -> dict[str, dict[Path, str]]:
    """The Rust files of each package, without their comments."""
    folders = {Path(package["manifest_path"]).parent: package["name"] for package in packages}
    texts: dict[str, dict[Path, str]] = {name: {} for name in folders.values()}
    command = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.rs"]
    for name in subprocess.check_output(command, cwd=ROOT, text=True).splitlines():
        if (file := ROOT / name).exists():
            owner = next(folders[folder] for folder in file.parents if folder in folders)
            texts[owner][Path(name)] = re.sub(r"//.*", "", file.read_text("utf-8"))
    return texts


def hidden_uses(package: str, text: str) -> Iterator[tuple[str, str]]:
    """Each item that a file hides, and a pattern for its use in another crate."""
    path = package.replace("-", "_") + r"::(?:\w+::)*(?:\{[^;]*?)?"
    for item in HIDDEN.finditer(text):
        names = re.findall(r"(\w+)\s*(?:[,}]|$)", item["path"]) if item["path"] else [item["name"]]
        for name in names:
            is_method = item["indented"] is not None
            yield name, rf"(?:\.|\b[A-Z]\w*::){name}\(" if is_method else rf"{path}\b{name}\b"


def hidden_faults(packages: list[Package]) -> Iterator[str]:
    """A crate may only pass on another's hidden item, hidden again, as macros need."""
    texts = sources(packages)
    used = {p["name"]: {d["name"] for d in p["dependencies"]} & texts.keys() for p in packages}
    for _ in packages:
        used = {user: own.union(*map(used.__getitem__, own)) for user, own in used.items()}
    for owner, files in texts.items():
        hidden = dict(use for text in files.values() for use in hidden_uses(owner, text))
        for user in (user for user in texts if user != owner and owner in used[user]):
            # Only the compiler could tell a hidden method from the user's own of the same name.
            own = set(re.findall(r"\bfn (\w+)", "".join(texts[user].values())))
            for file, text in texts[user].items():
                shown = HIDDEN.sub("", text)
                for name, pattern in hidden.items():
                    if name not in own and re.search(pattern, shown):
                        yield f"{file} uses {name}, which {owner} hides"


def stage_faults() -> Iterator[str]:
    """A stage uses only those before it. Their order is that of the first line of reader.rs."""
    source = ROOT / "codegen/src"
    stages = re.findall(r"`(\w+)`", (source / "reader.rs").read_text("utf-8").split("\n\n")[0])
    for position, stage in enumerate(stages):
        later = "|".join([*stages[position + 1 :], "reader"])
        files = sorted((source / stage).rglob("*.rs"))
        if not files:
            yield f"the reader has no stage {stage}"
        for file in files:
            if use := re.search(rf"crate::(?:{{[^}}]*?)?\b({later})\b", file.read_text("utf-8")):
                yield f"{file.relative_to(ROOT)} uses the later stage {use[1]}"


def circle_faults(folder: str) -> Iterator[str]:
    """The modules of a folder import in no circle, and nothing from their parent."""
    files = (file for file in (ROOT / folder).glob("*.rs") if file.stem != "tests")
    texts = {file.stem: file.read_text("utf-8").split("#[cfg(test)]")[0] for file in files}
    uses = {name: set(re.findall(r"\buse super::(\w+|\{)", text)) for name, text in texts.items()}
    for name, used in uses.items():
        if used - texts.keys():
            yield f"{folder}/{name}.rs imports from its parent"
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as circle:
        yield f"{folder} imports in a circle: {', '.join(circle.args[1])}"


def main() -> list[str]:
    command = ["cargo", "metadata", "--format-version=1", "--no-deps", "--offline"]
    packages = json.loads(subprocess.check_output(command, cwd=ROOT))["packages"]
    return [
        *faults(packages, floors()),
        *hidden_faults(packages),
        *stage_faults(),
        *circle_faults("derive/src/functions"),
        *circle_faults("derive/src/masters"),
    ]


if __name__ == "__main__":
    sys.exit("\n".join(main()) or None)
