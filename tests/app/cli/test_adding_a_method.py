import re
import sys

import pytest

from adaptlab.adaptation import methods
from adaptlab.adaptation.registry import all_methods
from support.places import ROOT


@pytest.fixture
def documented_method(tmp_path, monkeypatch):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "adding-a-method.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "shrunk_bias.py").write_text(code, "utf-8")
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(tmp_path)])
    all_methods.cache_clear()
    yield
    all_methods.cache_clear()
    sys.modules.pop(f"{methods.__name__}.shrunk_bias")


def test_one_file_adds_a_method(documented_method, adaptlab, small_manifest):
    assert "shrunk-bias: Shrunk bias\n  tau=50" in adaptlab("methods")[1]
    run = ["run", small_manifest, "--methods", "shrunk-bias", "--sizes", "5"]
    status, out, err = adaptlab(*run)
    assert status == 0 and "\nshrunk-bias " in out and "changed nothing" not in err
    assert "Give a number from 1e-06" in adaptlab(*run, "--set", "shrunk-bias.tau=0")[2]
