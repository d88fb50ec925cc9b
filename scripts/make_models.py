"""Remake `alphadigits` and the priors of `en-us`, in `resources/models`, from the train rows of CMU AN4.

python scripts/make_models.py ../shared/corpora/an4 [alphadigits] [en-us]
"""

import sys
from dataclasses import replace
from pathlib import Path

from adaptlab.model.catalogue import ALPHADIGITS_FILE, EN_US_PRIORS_FILE
from adaptlab.model.store import write_priors
from adaptlab.training.recipe import Recipe
from adaptlab.training.trainer import add_priors, train
from adaptlab_app.cli.progress import terminal_control

FOLDER = Path(__file__).resolve().parents[1] / "resources" / "models"
CREDIT = "CMU AN4, © 1991-2005 Carnegie Mellon University"
ALPHADIGITS = Recipe(units="phones", gaussians=16, simulate=True)

if __name__ == "__main__":
    corpus, wanted = Path(sys.argv[1]), sys.argv[2:] or ["alphadigits", "en-us"]
    with terminal_control() as control:
        if "alphadigits" in wanted:
            train(corpus, FOLDER / ALPHADIGITS_FILE, ALPHADIGITS, control=control, credit=CREDIT)
        if "en-us" in wanted:
            priors = add_priors(corpus, "en-us", None, True, control, None, CREDIT).priors
            # AN4 has too few words for its counts to stand in for those of en-us's own training.
            write_priors(replace(priors, counts=None), FOLDER / EN_US_PRIORS_FILE)
