"""The helper's share of the compiling: the search, which takes as long as all the rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.language.grammar import transcript
from adaptlab.model.acoustic import Model
from adaptlab.model.catalogue import load_model
from adaptlab.search.decoder import Decoder

_FRAMES = 16
_SMALLEST_MODEL = "alphadigits"  # every model is searched by the same code


class _DeafDecoder(Decoder):
    """Scores no Gaussian, and so leaves that kernel for the other process to compile meanwhile."""

    def _score_blocks(self, model: Model, utterances: Sequence[Floats], control: Control) -> Iterator[Floats]:
        yield np.zeros((len(self.states.states), _FRAMES), np.float32)


def rehearse_search() -> None:
    model = load_model(_SMALLEST_MODEL)
    dimensions = sum(stream.means.shape[1] for stream in model.streams)
    _DeafDecoder(model, transcript(())).decode(model, [np.zeros((_FRAMES, dimensions), np.float32)])
