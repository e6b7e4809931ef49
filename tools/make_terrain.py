#!/usr/bin/python3
"""Writes config/maps/terrain.npy: a made-up plain that rises into rough hills, so that there is something for a mapper to find out."""
from pathlib import Path

import numpy as np

SIDE = 120


def main() -> None:
    dice = np.random.default_rng(7)
    x, y = np.meshgrid(np.linspace(-1, 1, SIDE), np.linspace(-1, 1, SIDE))
    ripples = np.zeros((SIDE, SIDE))
    for _ in range(300):
        frequency, direction, phase = np.exp(dice.uniform(np.log(4), np.log(60))), dice.uniform(0, np.pi), dice.uniform(0, 2 * np.pi)
        ripples += np.sin(frequency * (x * np.cos(direction) + y * np.sin(direction)) + phase) / frequency ** 0.7
    hills = 1 / (1 + np.exp(-9 * (0.6 * x + 0.8 * y - 0.25 + 0.2 * np.sin(3 * x))))
    heights = 100 + 15 * x + 10 * np.cos(2 * y) + hills * (110 + 40 * ripples / ripples.std())
    np.save(Path(__file__).resolve().parent.parent / "config/maps/terrain.npy", heights.astype(np.float32))


if __name__ == "__main__":
    main()
