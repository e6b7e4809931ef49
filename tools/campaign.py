#!/usr/bin/python3
"""Simulates seeded missions with one random fault each, judges them by the true positions, and prints the counts by fault."""
import argparse
import collections
import json
import os
import random
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
SCENARIOS = ["open-peaks", "peaks", "room3d"]
FLYAWAY_METRES = 1.0
SOFT_TOUCHDOWN = 0.7


class Fault(NamedTuple):
    """`survives` says that the link and the position estimate come through, so the drone owes a clean landing."""
    survives: bool
    draw: Callable[[random.Random], str]


FAULTS = {
    "packet loss, 10 to 70 %": Fault(True, lambda r: f"kind='link_loss',size={r.uniform(0.1, 0.7)}"),
    "link out for up to 0.15 s": Fault(True, lambda r: f"kind='link_loss',duration={r.uniform(0.02, 0.15)}"),
    "low battery": Fault(True, lambda r: f"kind='low_battery',size={r.uniform(0.04, 0.1)}"),
    "voltage sag for up to 1.5 s": Fault(True, lambda r: f"kind='battery_sag',duration={r.uniform(0.2, 1.5)}"),
    "gust of up to 1 m/s²": Fault(True, lambda r: f"kind='gust',size={r.uniform(0.2, 1)},duration={r.uniform(0.2, 2)}"),
    "control thread stalls": Fault(True, lambda r: f"kind='control_stall',duration={r.choice([0.05, 0.2, 0.35, 0.6, 2, 12])}"),
    "Lighthouse gap of up to 0.8 s": Fault(True, lambda r: f"kind='lighthouse_loss',duration={r.uniform(0.2, 0.8)}"),
    "position up to 5 cm off": Fault(True, lambda r: f"kind='pose_offset',size={r.uniform(0.01, 0.05)}"),
    "position jumps away for up to 0.4 s": Fault(
        True, lambda r: f"kind='pose_offset',size={r.uniform(0.4, 2)},duration={r.uniform(0.05, 0.4)}"),
    "estimator resets again and again": Fault(True, lambda r: f"kind='estimator_resets',size={r.uniform(0.8, 3)}"),
    "link out for 0.15 to 1.8 s": Fault(False, lambda r: f"kind='link_loss',duration={r.uniform(0.15, 1.8)}"),
    "downlink lost": Fault(False, lambda r: "kind='downlink_loss'"),
    "link lost": Fault(False, lambda r: "kind='link_loss'"),
    "Lighthouse lost": Fault(False, lambda r: "kind='lighthouse_loss'"),
    "heading wrong from the start": Fault(False, lambda r: f"kind='heading_error',size={r.choice([-1, 1]) * r.uniform(80, 180)}"),
    "tumble": Fault(False, lambda r: "kind='tumble'"),
}


def least_clearance(config: dict[str, Any], folder: Path) -> tuple[float, float]:
    """Returns the least distance from the rim to an obstacle, and the furthest that the drone left the workspace."""
    rows = np.loadtxt(folder / "trace.csv", delimiter=",", skiprows=1, usecols=(0, 3, 4, 5), ndmin=2)
    times, points = rows[rows[:, 3] > 0.1, 0], rows[rows[:, 3] > 0.1, 1:]
    nearest = [np.inf]
    for obstacle in config.get("obstacle", []):
        center = obstacle["center"]
        nearest.append(np.linalg.norm(points[:, : len(center)] - center, axis=1).min(initial=np.inf) - obstacle["radius"])
    if "sim" in config:
        moving = np.loadtxt(folder / "obstacles.csv", delimiter=",", skiprows=1)
        for track in (moving[moving[:, 1] == key] for key in np.unique(moving[:, 1])):
            gaps = [points[:, axis] - np.interp(times, track[:, 0], track[:, 2 + axis]) for axis in (0, 1)]
            nearest.append(np.hypot(*gaps).min(initial=np.inf) - track[0, 5])
    low, high = (np.array(config["workspace"][key][:2]) for key in ("min", "max"))
    outside = np.maximum(low - points[:, :2], points[:, :2] - high).max(initial=0)
    return min(nearest) - config["drone"][0]["radius"], float(outside)


def fly(seed: int) -> tuple[str, str, list[str]]:
    dice = random.Random(seed)
    name, path = list(FAULTS)[seed % len(FAULTS)], ROOT / "tests/data/scenarios" / f"{dice.choice(SCENARIOS)}.toml"
    at = 0 if name.startswith("heading") else dice.uniform(0.5, 14)
    settings = [f"sim.fault=[{{at={at},{FAULTS[name].draw(dice)}}}]", "mission.duration=12", f"sim.protocol={dice.choice([7, 12])}"]
    with tempfile.TemporaryDirectory() as folder:
        command = [str(ROOT / "out/ergofly"), "simulate", str(path), "--seed", str(seed), *(f"--set={setting}" for setting in settings)]
        summary = json.loads(subprocess.run([*command, "--out", folder], capture_output=True, check=False).stdout)
        clearance, outside = least_clearance(tomllib.loads(path.read_text()), Path(folder))
    drone = summary["drones"][0]
    checks = {"collision": clearance <= 0, "flyaway": outside > FLYAWAY_METRES or drone["airborne"],
              "non-finite": drone["non_finite_setpoints"] > 0,
              "hard landing": drone["touchdown_speed"] >= SOFT_TOUCHDOWN or drone["crashed"]}
    mishaps = [mishap for mishap, happened in checks.items() if happened]
    if mishaps and (FAULTS[name].survives or "non-finite" in mishaps):
        print(f"FAIL {', '.join(mishaps)}: {command}", file=sys.stderr)
    return name, summary["outcome"], mishaps


def cut_one_link(seed: int) -> list[str]:
    """Returns what became of the three drones whose links were left alone."""
    dice = random.Random(seed)
    victim = f"cf{dice.randint(1, 4)}"
    settings = [f"sim.fault=[{{kind='link_loss',drone='{victim}',at={dice.uniform(0.5, 14)}}}]", "mission.duration=12"]
    with tempfile.TemporaryDirectory() as folder:
        command = [str(ROOT / "out/ergofly"), "simulate", str(ROOT / "tests/data/scenarios/fleet.toml"), "--seed", str(seed),
                   *(f"--set={setting}" for setting in settings), "--out", folder]
        drones = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["drones"]
    fates = ["crashed" if drone["crashed"] else drone["outcome"] for drone in drones if drone["name"] != victim]
    if set(fates) != {"completed"}:
        print(f"FAIL {fates}: {command}", file=sys.stderr)
    return fates


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--missions", type=int, default=1000)
    parser.add_argument("--fleet", action="store_true", help="instead, cuts the link of one drone in four, and judges the others")
    args = parser.parse_args()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if args.fleet:
            fates = collections.Counter(fate for fates in pool.map(cut_one_link, range(1, args.missions + 1)) for fate in fates)
            print(dict(fates))
            return 0 if set(fates) == {"completed"} else 1
        results = list(pool.map(fly, range(1, args.missions + 1)))
    columns = ["collision", "flyaway", "non-finite", "hard landing"]
    print(f"| Fault | Missions | Outcomes | {' | '.join(column.capitalize() for column in columns)} |\n{'|---' * 7}|")
    for name in FAULTS:
        own = [result for result in results if result[0] == name]
        outcomes = ", ".join(f"{count} `{outcome}`" for outcome, count in collections.Counter(result[1] for result in own).most_common())
        print(f"| {name} | {len(own)} | {outcomes} | {' | '.join(str(sum(column in result[2] for result in own)) for column in columns)} |")
    return 1 if any("non-finite" in mishaps or (mishaps and FAULTS[name].survives) for name, _, mishaps in results) else 0


if __name__ == "__main__":
    sys.exit(main())
