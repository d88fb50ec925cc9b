"""The one spelling under which transcripts, grammars and dictionaries meet."""

import re
import unicodedata

_APOSTROPHES = str.maketrans("’‘ʼ`´", "'''''", "\u200b\u00ad")
_PUNCTUATION = '.,;:!?"“”„«»()…-¿¡'
SENTENCE_START, SENTENCE_END = "<s>", "</s>"
_MARKERS = (SENTENCE_START, SENTENCE_END, "<sil>")


def spelling(word: str) -> str:
    return word.lower() if word.isascii() else unicodedata.normalize("NFC", word.translate(_APOSTROPHES)).lower()


def split_words(text: str) -> tuple[str, ...]:
    """The words of a transcript, without letter case, surrounding punctuation or sentence markers."""
    words = (spelling(token).strip(_PUNCTUATION) for token in re.split(r"[\s—–]+|[,;](?!\d)", text))
    unquoted = (word[1:-1].strip(_PUNCTUATION) if re.fullmatch("'.+'", word) else word for word in words)
    return tuple(word for word in unquoted if word and word not in _MARKERS)
