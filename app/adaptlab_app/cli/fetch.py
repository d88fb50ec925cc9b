"""`adaptlab fetch`."""

from argparse import Namespace

from adaptlab.exchange import fetch
from adaptlab_app.cli.progress import say, terminal_control


def execute(arguments: Namespace) -> int:
    folder = arguments.out or fetch.usual_folder()
    with terminal_control() as control:
        fetch.fetch_fsdd(folder, control, arguments.url or fetch.URL)
    say(f"{fetch.CREDIT}\nGive this folder to “adaptlab open” or “adaptlab run”:")
    print(folder)
    return 0
