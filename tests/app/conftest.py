import pytest

from adaptlab_app.cli.main import main


@pytest.fixture
def adaptlab(capsys):
    """Run a command, and return (status, standard output, standard error)."""

    def run(*words):
        capsys.readouterr()
        return main([str(word) for word in words]), *capsys.readouterr()

    return run
