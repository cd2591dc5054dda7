"""Prints the totals of a run of .ci/run, and fails if anything in it did.

A test counts once for each vector path, however many steps repeat it. Each step counts as one more.
"""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree


def main(results: Path) -> int:
    steps = [line.split()[1] for line in (results / "steps").read_text().splitlines()]
    passed, failed = steps.count("ok"), steps.count("FAILED")

    log = (results / "tests.log").read_text(errors="replace")
    for checks, *bad in re.findall(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)", log):
        passed += int(checks) - sum(map(int, bad))
        failed += sum(map(int, bad))

    outcomes: dict[str, set[str]] = {}
    for report in results.glob("*.xml"):
        for case in ElementTree.parse(report).iter("testcase"):
            name = f"{case.get('classname', '').split('.')[-1]}::{case.get('name')}"
            marks = {child.tag for child in case} & {"failure", "error", "skipped"}
            outcomes.setdefault(name, set()).update(marks or {"passed"})
    modules = {name.split("::")[0] for name in outcomes}
    for name, seen in sorted(outcomes.items()):
        # A module that one step skips whole is reported as a test with no module.
        if name.startswith("::") and seen == {"skipped"} and name.split(".")[-1] in modules:
            continue
        if seen & {"failure", "error"}:
            failed += 1
        elif "passed" in seen:
            passed += 1
        else:
            print(f"skipped in every step: {name}")

    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
