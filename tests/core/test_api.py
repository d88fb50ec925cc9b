import re

import pytest

import adaptlab
from support.places import ROOT


def test_the_documented_example_runs(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    exec(example, {})
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert sorted(line[-3] for line in lines) == ["none", "none", "smap", "smap"]


def test_bad_input_is_refused_before_the_first_point():
    with pytest.raises(adaptlab.InputError, match="no method “smop”"):
        adaptlab.compare(methods="smop")
