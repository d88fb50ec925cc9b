"""Words with their pronunciations."""

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from itertools import count, takewhile

from adaptlab.base.errors import Fault
from adaptlab.language.letters import bare, loosely, lowered, trimmed
from adaptlab.language.numerals import NUMERAL_OF_WORD
from adaptlab.language.words import Vocabulary

# Other languages neither share nor borrow the first. Their large dictionaries do borrow the digits.
_PLAIN_ENGLISH = (
    *("the", "which", "would", "their", "should", "because", "those", "were", "said", "through", "with", "that"),
    *("eleven", "twelve", "thirty", "forty", "fifty", "hundred", "thousand", "they"),
)
_ENGLISH_DIGITS = ("one", "two", "three", "four", "five", "seven", "eight", "nine")
_LARGE = 5000  # words


def looks_english(words: Collection[str]) -> bool:
    plain = sum(word in words for word in _PLAIN_ENGLISH)
    if plain > len(_PLAIN_ENGLISH) / 2:
        return True
    return bool(plain or any(word in words for word in _ENGLISH_DIGITS)) and len(words) < _LARGE


class Dictionary(Vocabulary):
    """Each word's pronunciations, as phone names with spaces between them. It is never changed."""

    def __init__(
        self,
        entries: Mapping[str, tuple[str, ...]],
        fillers: Collection[str] = (),
        skipped: Collection[Fault] = (),
        notes: Collection[str] = (),
    ) -> None:
        self.entries = entries
        self.fillers = frozenset(fillers)  # in lower case: the words that stand for silence or noise
        self.skipped, self.notes = tuple(skipped), tuple(notes)  # from the reading of its files

    @cached_property
    def is_english(self) -> bool:  # type: ignore[override]
        return looks_english(self.entries)

    @cached_property
    def keeps_case(self) -> bool:  # type: ignore[override]
        if (words := "".join(self.entries)).isascii():  # all at once, since there may be 100,000
            return words != words.lower()
        return any(word != lowered(word) for word in self._unusual_words)

    def pronunciations(self, word: str) -> tuple[str, ...]:
        """Empty for an unknown word. An unlisted compound such as `blue-green` is spoken as its parts."""
        if word in self.entries:
            return self.entries[word]
        parts = [self.entries.get(part) for part in word.split("-")]
        return (" ".join(part[0] for part in parts if part),) if all(parts) else ()

    def entry_for(self, token: str) -> str | None:
        word = bare(token)
        if lowered(token) in self.fillers or lowered(word) in self.fillers:
            return ""
        plain = self._listed(word)
        # `Mr.` or `A.` may be listed with its dot. But the `in.` that ends a sentence is the `in` that it sounds like.
        for marked in filter(None, map(self._listed, (token, trimmed(token, keeping=".")))):
            if not plain or self.entries[marked][0] not in self.entries[plain]:
                return marked
        return plain or self._listed(word.strip("'")) or self._nearly_listed(word)

    def extended(self, other: "Dictionary") -> "Dictionary":
        """With the other's words too. Its pronunciations of a word replace ours."""
        entries: Mapping[str, tuple[str, ...]] = ChainMap(other.entries, self.entries)  # type: ignore[arg-type]
        fillers = other.fillers | {word for word in self.fillers if word not in other.entries}
        return Dictionary(entries, fillers, self.skipped + other.skipped, self.notes + other.notes)

    def as_text(self) -> str:
        return "".join(
            f"{word}({number}) {phones}\n" if number > 1 else f"{word} {phones}\n"
            for word, alternatives in self.entries.items()
            for number, phones in enumerate(alternatives, 1)
        )

    def _listed(self, word: str) -> str | None:
        is_turkish = "I" in word and self._has_dotless_i
        forms = (word, lowered(word, is_turkish), lowered(word))
        return next((form for form in forms if form in self.entries), None)

    def _nearly_listed(self, word: str) -> str | None:
        if not (key := loosely(word)):
            return None
        return self._listed(key) or self._by_loose_spelling.get(key) or self._listed(NUMERAL_OF_WORD.get(key, key))

    @cached_property
    def _unusual_words(self) -> list[str]:
        return [word for word in self.entries if not (word.isascii() and word.isalpha() and word.islower())]

    @cached_property
    def _has_dotless_i(self) -> bool:
        return any("ı" in word for word in self._unusual_words)

    @cached_property
    def _by_loose_spelling(self) -> dict[str, str]:
        return {loosely(word): word for word in reversed(self._unusual_words)}


class CheckedEntries(Mapping[str, tuple[str, ...]]):
    """A shipped dictionary, whose lines need no checking. That makes it five times quicker to load."""

    def __init__(self, text: str) -> None:
        self._phones = dict(line.split(" ", 1) for line in text.splitlines())

    def __getitem__(self, word: str) -> tuple[str, ...]:
        if f"{word}(2)" not in self._phones:
            return (self._phones[word],)
        others = takewhile(bool, (self._phones.get(f"{word}({number})", "") for number in count(2)))
        return tuple(dict.fromkeys((self._phones[word], *others)))

    def __contains__(self, word: object) -> bool:
        return word in self._phones

    def __iter__(self) -> Iterator[str]:
        return (word for word in self._phones if word[-1] != ")")

    def __len__(self) -> int:
        return sum(1 for _ in self)
