import subprocess
import sys
import sysconfig

import pytest

from support.places import ROOT, need

pytestmark = pytest.mark.install


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_away_from_the_checkout(tmp_path, origin):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    pip = [sys.executable, "-m", "pip"]
    if origin == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", ROOT)
    elif not (need("git") and (ROOT / ".git").exists()):
        pytest.skip("this copy is not a git checkout")
    package = next(tmp_path.glob("*.whl")) if origin == "wheel" else f"git+{ROOT.as_uri()}"
    run(*pip, "install", "--no-deps", "--no-build-isolation", "--target", "site", package)
    # -S keeps the editable install out of sight, while the libraries are borrowed from this environment.
    script = f"""
import sys
sys.path[:0] = ["site", {sysconfig.get_path("purelib")!r}]
from adaptlab.experiment.source import sample_sessions
from adaptlab_app.cli.main import main
print(sample_sessions()[0].resolve())
sys.exit(main(["run", "--methods", "none,smap", "--sizes", "1"]))
"""
    out = run(sys.executable, "-I", "-S", "-c", script)
    assert out.startswith(str(tmp_path.resolve() / "site")) and "\nsmap " in out
