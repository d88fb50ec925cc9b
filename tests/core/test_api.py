import re
import shutil

import pytest

import adaptlab
from support.places import ROOT, demo_rows


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_documented_examples_run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(demo_rows("test", 1)[0][0], "word.flac")
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL):
        exec(example, {})
    *points, heard = capsys.readouterr().out.splitlines()
    assert sorted(line.split()[-3] for line in points) == ["none", "none", "smap", "smap"]
    assert heard in ("['left']", "['right']", "['stop']") and (tmp_path / "adapted.zip").exists()


def test_bad_input_is_refused_before_the_first_point():
    with pytest.raises(adaptlab.InputError, match="no method “smop”"):
        adaptlab.compare(methods="smop")
