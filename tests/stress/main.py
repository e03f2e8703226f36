"""The entry to the stress runs. scripts/stress calls it."""

import argparse
import random
import signal

import faults
import kills
import soak
from harness.stand import stand

RUNS = {"kills": (kills.run, 1000), "faults": (faults.run, 10000), "soak": (soak.run, 20)}


def main():
    parser = argparse.ArgumentParser(prog="scripts/stress")
    parser.add_argument("run", choices=RUNS)
    parser.add_argument("count", type=int, nargs="?", help="kills, faults or minutes")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.count is not None and options.count < 1:
        parser.error("the count must be 1 or more")

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that nothing is left running
    run, default = RUNS[options.run]
    with stand() as parts:
        try:
            tally = run(parts, random.Random(options.seed), options.count or default)
        except Exception:
            if parts.isled.process:
                print("The daemon's last words:", *parts.isled.log.splitlines()[-20:], sep="\n")
            raise
    for what, count in sorted(tally.items()):
        print(f"{count:8}  {what}")
    print(f"{options.run} passed, with seed {options.seed}")


if __name__ == "__main__":
    main()
