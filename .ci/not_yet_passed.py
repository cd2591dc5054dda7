"""A pytest plugin that leaves out the tests that passed in the report named by KOF_PASSED.

The Python package's own tests always run, so that they meet both Debian's NumPy and the newest.
"""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    report = Path(os.environ["KOF_PASSED"])
    if not report.exists():
        return
    passed = {
        (case.get("classname", "").split(".")[-1], case.get("name"))
        for case in ElementTree.parse(report).iter("testcase")
        if not {child.tag for child in case} & {"failure", "error", "skipped"}
    }
    done = {x for x in items if (x.path.stem, x.name) in passed and x.path.parent.name != "python"}
    config.hook.pytest_deselected(items=list(done))
    items[:] = [x for x in items if x not in done]
