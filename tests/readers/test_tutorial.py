"""The tutorial's own commands on a small sample, against sums that are made here with pylhe.

`.ci/readers` runs this. The test of Rivet needs `rivet` on the PATH.
"""

import gzip
import json
import math
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pylhe
import pytest
from pyHepMC3 import HepMC3

ROOT = Path(__file__).parents[2]
BLOCKS = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)


def shell(folder, script):
    path = [Path(os.environ["WAJ"]).parent, Path(sys.executable).parent, os.environ["PATH"]]
    environment = os.environ | {"PATH": os.pathsep.join(map(str, path))}
    run = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where the tutorial has been followed, but for the programs that CI does not have."""
    folder = tmp_path_factory.mktemp("tutorial")
    (folder / "wa/Events/run_01").mkdir(parents=True)
    sample = ROOT / "tests/data/madgraph-100.lhe.gz"
    shutil.copy(sample, folder / "wa/Events/run_01/unweighted_events.lhe.gz")
    shutil.copy(ROOT / "examples/distributions.py", folder)
    shell(folder, "".join(block for block in BLOCKS if not re.search("rivet|pip ", block)))
    return folder


@pytest.fixture(scope="module")
def events(folder):
    return list(pylhe.LHEFile.fromfile(folder / "weighted.lhe.gz").events)


def particle(event, code):
    return next(p for p in event.particles if abs(p.id) == code and p.status == 1)


def test_the_histograms_hold_the_weights_within_the_cuts(folder, events):
    assert (folder / "distributions.png").read_bytes().startswith(b"\x89PNG")
    analysis = runpy.run_path(str(folder / "distributions.py"))
    found = analysis["fill"](str(folder / "weighted.lhe.gz"))
    expected, kept = np.zeros_like(found.values(flow=True)), 0
    for event in events:
        photon, lepton = particle(event, 22), particle(event, 11)
        pt = [math.hypot(p.px, p.py) for p in (photon, lepton)]
        y = [math.log((p.e + p.pz) / (p.e - p.pz)) / 2 for p in (photon, lepton)]
        if pt[0] > 30 and pt[1] > 25 and max(map(abs, y)) < 2.5:
            kept += 1
            bins = found.axes["pt"].index(pt[0]) + 1, found.axes["dy"].index(y[1] - y[0]) + 1
            for i, order in enumerate(["born", "nlo", "nnlo"]):
                for j in range(3):
                    weight = event.weights[f"waj_{order}_{j + 1}"] / len(events)
                    expected[(i, j, int(lepton.id > 0), *bins)] += weight
    assert 20 < kept < len(events)
    np.testing.assert_allclose(found.values(flow=True), expected, rtol=1e-12)


def test_the_python_in_the_docs_gives_the_commands_cross_section(folder):
    for page, place in ("tutorial", folder), ("distributions", ROOT):
        code = re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)[0]
        printed = float(subprocess.check_output([sys.executable, "-c", code], cwd=place).split()[0])
        assert printed != 0
    options = "--loops 1 --colour best --mu event/2 --alpha-s run --summary --json"
    summary = json.loads(shell(ROOT, f"waj hard tests/data/madgraph-100.lhe.gz {options}"))
    assert printed == pytest.approx(summary["nlo"]["pb"], rel=1e-12)


def test_hepmc3_reads_every_weight_by_name_and_every_particle(folder, events):
    shell(folder, "python -m waj.hepmc weighted.lhe.gz > weighted.hepmc")
    reader, total = HepMC3.ReaderAscii(str(folder / "weighted.hepmc")), 0
    for event in events:
        found = HepMC3.GenEvent()
        assert reader.read_event(found) and not reader.failed()
        weights = {"Default": event.eventinfo.weight, **event.weights}
        assert len(weights) == 13 == len(found.weights())
        for name, weight in weights.items():
            assert found.weight(name) == pytest.approx(weight / len(events), rel=1e-12)
        final = {p.pid(): p.momentum().px() for p in found.particles() if p.status() == 1}
        assert final == pytest.approx({p.id: p.px for p in event.particles if p.status == 1})
        assert [(p.pid(), p.momentum().pz()) for p in found.beams()] == [
            (2212, 6500),
            (2212, -6500),
        ]
        total += event.eventinfo.weight / len(events)
        assert found.cross_section().xsec() == pytest.approx(total)


@pytest.mark.skipif(not shutil.which("rivet"), reason="Rivet is not on the PATH")
def test_rivet_fills_a_histogram_for_every_weight(folder, events):
    # Rivet has a Python of its own.
    script = next(block for block in BLOCKS if "rivet" in block)
    shell(folder, script.replace("rivet", "env -u PYTHONPATH rivet"))
    text = gzip.decompress((folder / "weighted.yoda.gz").read_bytes()).decode()

    def first_number(path):
        block = text.split(f"Path: {path}\n")[1].split("\nEND")[0]
        return float(re.search(r"^-?\d\S*", block, re.M)[0])

    for name in events[0].weights:
        expected = sum(event.weights[name] for event in events) / len(events)
        assert first_number(f"/_XSEC[{name}]") == pytest.approx(expected, rel=1e-5)
        block = text.split(f"Path: /RAW/MC_PHOTONINC/photon_pT[{name}]\n")[1]
        assert float(re.search(r"# Integral: (\S+)", block)[1]) != 0


def test_the_colours_are_compared_within_the_cuts(folder):
    shutil.copy(ROOT / "examples/subleading_colour.py", folder)
    events = "wa/Events/run_01/unweighted_events.lhe.gz"
    for colour in "leading", "best":
        options = f"--colour {colour} --mu event --alpha-s run --lhe --out {colour}.lhe"
        shell(folder, f"waj hard {events} {options}")
    # This build may lack the full colour, so the best one stands in for it.
    printed = shell(folder, "python subleading_colour.py leading.lhe best.lhe best.lhe colour.png")
    assert (folder / "colour.png").read_bytes().startswith(b"\x89PNG")
    assert printed.count("best - full: 0.00 +- 0.00% of nnlo") == 2

    analysis = runpy.run_path(str(folder / "distributions.py"))
    best = analysis["fill"](str(folder / "weighted.lhe.gz")).project("order", "scale", "charge")
    born, _, nnlo = best.values()[:, 1, 0]
    of_nnlo, of_born = map(float, re.findall(r"(\S+) \+- ", printed.splitlines()[0]))
    assert of_nnlo * nnlo == pytest.approx(of_born * born, abs=0.01 * born) and of_born != 0
