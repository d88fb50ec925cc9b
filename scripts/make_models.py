"""Remake `alphadigits`, the priors of `en-us` and `read-speech`, in `resources/models`.

The first two learn from the train rows of CMU AN4, and the third from LibriSpeech's train-clean-5. The voices among
the priors learn from both, and from speechocean762.

python scripts/make_models.py ../shared/corpora [alphadigits] [en-us] [read-speech]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from en_us_voices import with_varied_voices

from adaptlab.base.control import Control
from adaptlab.language.dictionary import Dictionary
from adaptlab.model.catalogue import ALPHADIGITS_FILE, EN_US_PRIORS_FILE, READ_SPEECH_FILE
from adaptlab.model.store import write_model, write_priors
from adaptlab.model.stream import Stream
from adaptlab.training.recipe import Recipe
from adaptlab.training.trainer import add_priors, train
from adaptlab_app.cli.progress import say, terminal_control

FOLDER = Path(__file__).resolve().parents[1] / "resources" / "models"
AN4 = "CMU AN4, © 1991-2005 Carnegie Mellon University"
LIBRISPEECH = "LibriSpeech train-clean-5, © 2014 Vassil Panayotov, CC BY 4.0"
SPEECHOCEAN = "speechocean762, by Zhang et al., Interspeech 2021"
ALPHADIGITS = Recipe(units="phones", gaussians=16, simulate=True)
READ_SPEECH = Recipe(units="triphones", gaussians=8, rate="16000")


def make_alphadigits(corpora: Path, control: Control) -> None:
    train(corpora / "an4", FOLDER / ALPHADIGITS_FILE, ALPHADIGITS, control=control, credit=AN4)


def make_en_us_priors(corpora: Path, control: Control) -> None:
    model = add_priors(corpora / "an4", "en-us", None, True, control, None, AN4)
    priors = with_varied_voices(model, corpora, f"{AN4}; {LIBRISPEECH}; {SPEECHOCEAN}", control)
    # AN4 has too few words for its counts to stand in for those of en-us's own training.
    write_priors(replace(priors, counts=None), FOLDER / EN_US_PRIORS_FILE)


def make_read_speech(corpora: Path, control: Control) -> None:
    """Stored small: in single precision, and without the dictionary, which `load_model` takes from `en-us`."""
    manifest, out = corpora / "readers" / "train.tsv", FOLDER / READ_SPEECH_FILE
    model = train(manifest, out, READ_SPEECH, None, control, lambda passes: say(str(passes[-1])), credit=LIBRISPEECH)
    (stream,) = model.streams
    small = Stream(*(each.astype(np.float32) for each in (stream.means, stream.variances, stream.weights)))
    write_model(replace(model, streams=(small,), dictionary=Dictionary({})), out, f"trained on {LIBRISPEECH}")


MAKERS = {"alphadigits": make_alphadigits, "en-us": make_en_us_priors, "read-speech": make_read_speech}

if __name__ == "__main__":
    with terminal_control() as control:
        for name in sys.argv[2:] or MAKERS:
            MAKERS[name](Path(sys.argv[1]), control)
