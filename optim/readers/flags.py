"""Which values of a quality flag say that a measurement is bad: one policy for tables and datasets."""

import functools
import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from optim.core.records import Account
from optim.core.units import Array
from optim.readers.cells import MISSING_WORDS, number_in, text_of
from optim.readers.vocabulary import words_of

Verdict = Literal["good", "bad", ""]
# OceanSITES, SeaDataNet and QARTOD agree on these: probably bad or suspect, bad, missing.
BAD_FLAGS = (3, 4, 9)
_GOOD = (
    r"good|pass(ed)?|ok(ay)?|valid[eoa]?|normale?|correct[eoa]?|accept\w*|approved|usable|reliable|keep|use"
    r"|success\w*|bon(ne)?|buen[oa]|buon[oa]|bom|gut|gultig|goed|geldig|dobr?[oa]r?|ispravn?[oa]n?"
)
_BAD = (
    r"bad|fail\w*|suspe[ck]t\w*|suspicious|questionable|doubt\w*|dubious|invalid\w*|missing|reject\w*|poor"
    r"|wrong|erroneous|un(usable|reliable|acceptable)|incorrect\w*|abnormal|nok|ko|flagged|discard\w*|exclu\w*"
    r"|mal[oa]|dudos[oa]|mauvaise?|douteu\w+|errat[oa]|errone[oa]|cattiv[oa]|schlecht|ungultig|ongeldig|hiaat"
    r"|slecht|los[ea]?|neispravn?[oa]n?"
)
_FAULT = (
    r"err(ors?|eur|ore|o)?|fehler\w*|fout|fault\w*|spik\w+|outliers?|corrupt\w*|stuck|flat ?line|gross|adrift"
    r"|out of \w+|off (position|station)|malfunction\w*|maintenance|problems?|anomal\w+|offline|no data"
)
_NOT = r"\b(no|not|non|nicht|kein|niet|geen|pas( de)?|sin|sans|senza|nao|nije|bez|without) "
_NOT_JUDGED = (
    r"evaluated|checked|verified|validated|controlled|controleerd|no qc|not used|unknown|changed|nominal"
    r"|interpolated|estimated|provisional|preliminary|final|\braw\b|active|operational"
)
# The first rule that matches decides. Values that were not judged, or were corrected, are kept.
_RULES: tuple[tuple[str, Verdict], ...] = (
    (rf"{_NOT}(\w+ )?({_GOOD})\b(?<!use)", "bad"),
    (rf"\b({_BAD})\b", "bad"),
    (rf"\b({_GOOD}|removed|corrected|free)\b", "good"),
    (rf"\b({_FAULT})\b", "bad"),
    (_NOT_JUDGED, "good"),
)
_TRUTH = dict.fromkeys(("true", "yes", "y", "vrai", "wahr", "ja", "si", "oui"), True) | dict.fromkeys(
    ("false", "no", "n", "faux", "falsch", "nein", "non"), False
)
_LEGEND = re.compile(
    r"(?<![\w.:-])(-?\d{1,3}|[A-Z])(?: ?[=:] ?| - |(?<=\d) (?=[a-z ]{2,16}(?:[,;)\n]|$)))"
    r"([^\W\d][^\d=:,;()\n]*?)(?= [A-Z] ?[=:]|[\d,;()\n]|$)"
)


@functools.lru_cache(maxsize=4096)
def verdict_of(text: str) -> Verdict:
    """What words such as `not valid`, `no_error` or `spike` say of a value; "" if they are not known."""
    words = re.sub(rf"{_NOT}(?!data)({_BAD}|{_FAULT})\b", "good", " ".join(words_of(text)))
    return next((verdict for pattern, verdict in _RULES if re.search(pattern, words)), "")


class Flag:
    """One flag column or variable. It remembers the values that it did not understand, for `warn`.

    Its scale is the first of these: its CF `attributes`; the provider's `bad_codes`; a legend such as
    `0 = good, 1 = bad` in its name or in the `notes`; its name, such as `valid` or `error`; the usual scale.
    """

    def __init__(
        self,
        name: str,
        attributes: Mapping[Any, Any] | None = None,
        bad_codes: Sequence[int] = BAD_FLAGS,
        notes: str = "",
    ) -> None:
        self.name, self._bad_codes, self._is_usual = name, bad_codes, tuple(bad_codes) == BAD_FLAGS
        self._masks = _meanings(attributes or {}, "flag_masks")
        self._stated = _meanings(attributes or {}, "flag_values")
        if not self._stated and self._is_usual:
            legend = _LEGEND.findall(f"{name}\n{(attributes or {}).get('comment', '')}\n{notes}")
            # A lone "3 missing" is a count.
            legend = legend if len(legend) > 1 or "=" in name + notes else []
            self._stated = {code: words for code, words in reversed(legend) if verdict_of(words)}
        words = re.sub(
            r"^is|(?<=valid)(ity|it[ae]|ez)$", "", " ".join(words_of(re.sub(r"[(\[].*", "", name)))
        )
        self._when_true = "" if re.search(_NOT_JUDGED, words) else verdict_of(words)
        self._is_test = self._when_true == "bad" and "q" in words  # qc_spike is on the usual scale
        self._is_status = not re.search(r"q|flag|[ck]alid|kwal", name, re.IGNORECASE)
        self._unknown: set[str] = set()
        self._numbers: set[float] = set()

    def bad(self, values: Any) -> Array:
        """Which of these values, in an array of any shape or a column, say bad."""
        flat = values if isinstance(values, pd.Series) else np.ravel(values)
        codes, distinct = pd.factorize(flat.astype(object) if flat.dtype.kind in "SU" else flat)
        marked: Array = np.array([*(self._says_bad(text_of(cell)) for cell in distinct), False])[codes]
        return marked.reshape(np.shape(values))

    def warn(self, where: str, account: Account) -> None:
        # 1 is good in the usual scales, but where it stands only beside 0 it may mean bad.
        unknown = sorted(self._unknown | ({"0", "1"} if self._numbers == {0, 1} else set()))
        if unknown:
            account.warn(
                "unknown_flags",
                f"{where}: {self.name!r} looks like a quality flag, but the meaning of "
                f"{', '.join(repr(value[:30]) for value in unknown[:6])} in it is not known. Those values "
                "were kept. If they mean bad, remove their rows, or write good and bad in their place.",
            )

    def _says_bad(self, cell: str) -> bool:
        number = number_in(cell)
        cell = str(int(number)) if number is not None and number.is_integer() else cell
        if self._masks and not self._stated and cell.isdecimal():
            return any(self._word_says_bad(word) for bit, word in self._masks.items() if int(cell) & int(bit))
        if cell in self._stated:
            return self._word_says_bad(self._stated[cell])
        truth = _TRUTH.get(cell.lower()) if number is None else None if self._is_test else number != 0
        if self._when_true and truth is not None and (self._when_true == "bad" or number in (None, 0, 1)):
            return truth == (self._when_true == "bad")
        if number is None:
            return (cell.lower() == "missing" or cell.lower() not in MISSING_WORDS) and self._word_says_bad(
                cell
            )
        if number in self._bad_codes and not self._is_status:
            return True
        if self._is_usual and (self._stated or number not in range(2 if self._is_status else 10)):
            self._unknown.add(cell)
        elif self._is_usual:
            self._numbers.add(number)
        return False

    def _word_says_bad(self, words: str) -> bool:
        if not verdict_of(words) and len(self._unknown) < 100:
            self._unknown.add(words)
        return verdict_of(words) == "bad"


def _meanings(attributes: Mapping[Any, Any], key: str) -> dict[str, str]:
    """A CF flag variable's codes, as text, each with its meaning. Some files list the codes in one text."""
    meanings = re.findall(r"[^\s,]+", str(attributes.get("flag_meanings", "")))
    codes = re.findall(
        r"-?\d+", " ".join(map(str, np.ravel(attributes.get(key, [])).tolist())).replace(".0", "")
    )
    return dict(zip(codes, meanings, strict=True)) if len(codes) == len(meanings) else {}
