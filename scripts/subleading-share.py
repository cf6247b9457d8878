"""Prints the share in `nnlo` of the terms that `best` lacks, with its Monte Carlo error.

    subleading-share.py HARD FULL

HARD has the JSON lines of `waj hard --colour best` on events, at one scale and in the paper's
scheme, with three colours and five flavours. FULL has those of `waj-derive eval --colour full
--mu sqrt_s` on all or some of the same events. Of several scales, the first is taken.
"""

from __future__ import annotations

import json
import math
import sys
from pathlib import Path
from typing import Any

COLOURS = 3
SUM_OF_CHARGES = 1 / 3


def by_event(path: str) -> dict[int, Any]:
    """The first line of each event. Those of a checkpoint's own records are passed over."""
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    records = [json.loads(line) for line in lines if line.startswith("{")]
    return {record["point"]: record for record in reversed(records)}


def share(part: list[float], whole: list[float]) -> str:
    """A ratio of two sums over the same events, in percent."""
    ratio = sum(part) / sum(whole)
    error = math.hypot(*(x - ratio * y for x, y in zip(part, whole))) / abs(sum(whole))
    return f"{100 * ratio:8.3f} +- {100 * error:.3f}"


def main(hard_path: str, full_path: str) -> None:
    hard, full = by_event(hard_path), by_event(full_path)
    parts: dict[str, list[float]] = {name: [] for name in ("nc0", "inv_nc2", "q", "new", "nnlo")}
    for number, record in full.items():
        known, terms = hard[number], record["h2"]
        scale = 2 * known["weight"] * (known["alpha_s"] / (4 * math.pi)) ** 2
        new = {
            "nc0": scale * terms["nc0"],
            "inv_nc2": scale * terms["inv_nc2"] / COLOURS**2,
            "q": scale * terms["q"] * (COLOURS - 4 / COLOURS) * SUM_OF_CHARGES,
        }
        new["new"] = sum(new.values())
        new["nnlo"] = new["new"] + known["weight"] * known["nnlo"] / known["born"]
        for name, value in new.items():
            parts[name].append(value)
    born = [hard[number]["weight"] for number in full]
    print(f"{len(full)} events; percent of the Born, and of nnlo at full colour")
    for name, part in parts.items():
        print(f"{name:8} {share(part, born)} {share(part, parts['nnlo'])}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
