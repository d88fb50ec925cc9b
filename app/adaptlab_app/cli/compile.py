"""`adaptlab compile`. `scripts/start.sh` runs it before every start, so it imports little until there is work."""

import sys
from argparse import Namespace
from dataclasses import replace

from adaptlab.base.errors import refusal
from adaptlab.base.shipped import package_folder
from adaptlab_app.compiling.stamps import BEGUN, COMPLETE, is_stamped, stamp


def execute(arguments: Namespace) -> int:
    if not is_stamped(COMPLETE):
        if not stamp(BEGUN):
            remedy = "Set NUMBA_CACHE_DIR to a folder that you may write to."
            raise refusal("no cache folder is writable, so every start compiles the recogniser again", remedy)
        print("Compiling the recogniser by running a little of the demo, once after each update.", file=sys.stderr)
        _compile()
        stamp(COMPLETE)
    print("The recogniser is compiled.")
    return 0


def _compile() -> None:
    import compileall

    from adaptlab_app.cli.progress import terminal_control
    from adaptlab_app.compiling.rehearsal import rehearse

    for package in ("adaptlab", "adaptlab_app"):  # pip leaves a checkout's own files without bytecode
        compileall.compile_dir(package_folder(package), quiet=2)
    with terminal_control() as control:
        rehearse(replace(control, on_note=lambda _: None))  # notes on the demo's speech would only puzzle
