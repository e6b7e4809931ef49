#!/usr/bin/python3
"""Sends Ergofly an obstacle that walks in a circle. Start the daemon with --set feed.port=7400."""
import argparse
import itertools
import json
import math
import socket
import time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=7400)
    parser.add_argument("--rate", type=float, default=50, help="messages a second")
    parser.add_argument("--seconds", type=float, default=math.inf)
    args = parser.parse_args()
    started = time.monotonic()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for seq in itertools.takewhile(lambda seq: seq < args.seconds * args.rate, itertools.count()):
            time.sleep(max(0, started + seq / args.rate - time.monotonic()))
            angle = 0.3 * seq / args.rate
            walker = {"id": 1, "shape": "cylinder", "center": [1.5 + 0.8 * math.cos(angle), 1.4 + 0.8 * math.sin(angle)], "radius": 0.15}
            sender.sendto(json.dumps({"seq": seq, "obstacles": [walker]}).encode(), ("127.0.0.1", args.port))


if __name__ == "__main__":
    main()
