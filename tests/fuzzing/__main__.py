"""Feeds damaged files to the readers and extreme numbers to the calculations.

A case passes if it gives a result or an InputError. Any other error, a warning that is not ours,
NaN in an answer, a hang or a crash fails it. A case depends only on the seed and its own number.
"""

import argparse
import faulthandler
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

SANITISED = "san" in os.environ.get("LD_PRELOAD", "")
#: Of processor time for one case. Sanitisers slow the core by about as much as the factor.
SECONDS = 5 * (20 if SANITISED else 1)
MEMORY = 3 * 2**30


class Hang(BaseException):
    pass


def work(options):
    """Run cases in this process, saying each one's number first, so that a crash can be placed."""
    import quayquake as qq
    from fuzzing import extremes, mutations

    def hang(*_):
        raise Hang(f"no answer after {SECONDS} s")

    if sys.platform == "linux" and not SANITISED:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, hang)
    with tempfile.TemporaryDirectory() as folder:
        cases = {"files": mutations, "numbers": extremes}[options.kind].Cases(Path(folder))
        for number in range(options.first, options.first + options.cases):
            name, call = cases.make(random.Random(f"{options.seed} {number}"), number)
            print("start", number, name, flush=True)
            # The signal is not heard in a native loop that never looks for it.
            faulthandler.dump_traceback_later(24 * SECONDS, exit=True)
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                for ours in (qq.InputWarning, qq.RangeWarning):
                    warnings.simplefilter("ignore", ours)
                try:
                    signal.setitimer(signal.ITIMER_PROF, SECONDS)
                    call()
                    outcome = "answered"
                except qq.InputError:
                    outcome = "refused"
                except (Exception, Hang) as error:
                    outcome = f"failed {_described(error)}"
                finally:
                    signal.setitimer(signal.ITIMER_PROF, 0)
            faulthandler.cancel_dump_traceback_later()
            print(outcome, flush=True)
            if options.keep and outcome.startswith("failed"):
                cases.keep(options.keep / f"{options.seed}-{number}")


def _described(error):
    frames = traceback.extract_tb(error.__traceback__)
    last = [frames[-1], *(each for each in frames if "/quayquake/" in each.filename)][-1]
    place = f"{last.filename.rpartition('/quayquake/')[2]}:{last.lineno}"
    return f"{place} {type(error).__name__}: {ascii(str(error))[1:-1][:150]}"


def supervise(options, kind):
    """Run the cases in a worker, and in another after each crash. Returns the number that fail."""
    tally, seen = Counter(), set()
    first, end = options.first, options.first + options.cases
    while first < end:
        command = [sys.executable, "-X", "faulthandler", "-m", "fuzzing", kind, "--worker"]
        command += [f"--seed={options.seed}", f"--first={first}", f"--cases={end - first}"]
        command += [f"--keep={options.keep}"] * bool(options.keep)
        case = None
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as worker:
            for line in worker.stdout:
                word, _, rest = line.strip().partition(" ")
                if word == "start":
                    case, first = rest, int(rest.split()[0]) + 1
                    continue
                tally[word] += 1
                if word == "failed" and (fault := (case.split()[1], *rest.split()[:2])) not in seen:
                    seen.add(fault)
                    print(f"{rest}\n    in {kind} case {case}", flush=True)
                case = None
        if worker.returncode and case is None:
            sys.exit(f"the worker ended with status {worker.returncode} outside any case")
        if worker.returncode:
            tally["failed"] += 1
            print(f"status {worker.returncode}\n    in {kind} case {case}", flush=True)
    counts = ", ".join(f"{tally[word]} {word}" for word in ("answered", "refused", "failed"))
    print(f"{kind}, seed {options.seed}: {counts}", flush=True)
    return tally["failed"]


def main():
    parser = argparse.ArgumentParser(prog="fuzzing", description=__doc__)
    parser.add_argument("kind", nargs="?", choices=["files", "numbers"], help="by default both")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--cases", type=int, default=10_000, help="of each kind")
    parser.add_argument("--keep", type=Path, help="a folder for the files that fail")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.worker:
        return work(options)
    kinds = [options.kind] if options.kind else ["files", "numbers"]
    return int(sum(supervise(options, kind) for kind in kinds) > 0)


if __name__ == "__main__":
    sys.exit(main())
