import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

FILTERS, MORPHOLOGY = "scipy.ndimage.tests.test_filters", "scipy.ndimage.tests.test_morphology"


@pytest.mark.parametrize("options", [[], ["--patched"]], ids=["on our functions", "under the patch"])
def test_scipys_own_tests_pass(tmp_path, options):
    suites = [FILTERS, MORPHOLOGY, "scipy.signal.tests.test_signaltools::TestMedFilt", *options]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "scipy_suite", "-p", "no:cacheprovider", "--pyargs", *suites],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parent)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout[-5000:] + result.stderr
    assert int(re.search(r"(\d+) passed", result.stdout)[1]) > 2000
