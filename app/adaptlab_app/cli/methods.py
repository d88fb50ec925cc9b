"""`adaptlab methods`."""

from argparse import Namespace

from adaptlab.adaptation.options import shown
from adaptlab.adaptation.registry import UNADAPTED, all_methods


def execute(arguments: Namespace) -> int:
    print(f"{UNADAPTED}: the unadapted model")
    for method in all_methods().values():
        print(f"\n{method.name}: {method.title}")
        for option in method.default.described():
            default, paper = (shown(getattr(preset, option.name)) for preset in (method.default, method.paper))
            print(f"  {option.name}={default}{f' (paper: {paper})' if paper != default else ''}")
            print(f"      {option.explanation}")
    return 0
