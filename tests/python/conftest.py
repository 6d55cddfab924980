# SPDX-License-Identifier: GPL-3.0-or-later
import os

import pytest
from hypothesis import settings

from helpers import BUILD, ROOT

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

os.environ["GRC_BLOCKS_PATH"] = str(ROOT / "grc")
os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "tests" / "soapy")
os.environ["SOAPY_SDR_ROOT"] = str(BUILD)  # so that no real driver is even loaded


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
