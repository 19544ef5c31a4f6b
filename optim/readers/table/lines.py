"""What a line of a table is: a row, a comment, a total, or a last row that was cut."""

import functools
import re
from collections.abc import Sequence

from optim.readers.cells import is_value, number_in, tidy
from optim.readers.stamps import looks_like_date
from optim.readers.vocabulary import meaning_of

COMMENT_MARKS = ("#", "%", "//", "!")
CLOCK = re.compile(r"\d{1,3}:\d\d(:\d\d)?([.,]\d+)?Z?")
SUMMARY = re.compile(
    r"(grand |sub)?(total\w*|sum|summe|somma|mean|average|avg|median|max(imum)?|min(imum)?|std\w*|count"
    r"|media|moyenne|mittelwert|promedio|prosjek|ukupno)\b[ .:a-z]{0,12}",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+.,(]{0,2}\d[-+\d.,:/ eEDTZ)]*(c?m|mm|ft|s|Hz|°)?|\d\d?[- ][A-Za-z]{3}[- ]\d[\d: ]+")
NOTE = re.compile(r"\W*[^\W\d][\w .]*: ")
_SPREADSHEET_FAULT = re.compile(r"#(N/A|[A-Z/0]{3,6}[!?]|#+[,;\t])")
_WRAPPED_HEADING = re.compile(r'(?<![^,;\t\n])"[^"\n]{1,80}(\n[^"\n]{1,80}){1,3}"(?=[,;\t\n])')
_HEADING_CHARACTERS = 4000


def is_comment(line: str) -> bool:
    """Blank lines, rules and remarks, none of which is a row."""
    text = line.strip(' \t,;|"-=_+*\x1a\xa0\ufeff\x0c')
    return (
        not text
        or (text.startswith(COMMENT_MARKS) and not _SPREADSHEET_FAULT.match(text))
        or text == "</pre>"
    )


@functools.lru_cache(maxsize=8192)
def is_figure(cell: str) -> bool:
    """Whether a tidy cell is a number, with or without a unit, or a date or a time of day."""
    return bool(_FIGURE.fullmatch(cell)) or looks_like_date(cell)


@functools.lru_cache(maxsize=512)
def is_row(line: str) -> bool:
    """Whether the line has numbers or a date, and at least as many as it has known names."""
    delimited = re.search(r"[;\t|]|,.*,", line)
    parts = re.split(r"[,;\t|]" if delimited else r"[,\s]+", line[:2000], maxsplit=60)
    cells = [cell for cell in map(tidy, parts) if cell]
    figures = sum(map(is_figure, cells))
    if NOTE.match(line) and (figures < 2 or not delimited):
        return False
    words = [cell for cell in cells if cell[0].isalpha() and not is_value(cell)]
    if not figures or figures < sum(meaning_of(word) is not None for word in words) or is_comment(line):
        return line.strip().lower() == "nan"
    return figures > 1 or len(words) <= 1 or any(map(looks_like_date, cells))


def starts_with_word(line: str) -> bool:
    return bool(re.match(r"\W*(?!MM|NaN|nan)[A-Za-z]", line))


def unmarked(header: str) -> str:
    """A header without the comment mark before it, and with its names still in their places."""
    return re.sub(r'^(\s*"?)([#%!]+|//|<pre>)', lambda found: found[1] + " " * len(found[2]), header)


def unwrapped(text: str) -> str:
    """The text with headings on one line: a spreadsheet saves a wrapped cell with its line breaks."""
    start = text[:_HEADING_CHARACTERS]
    joined = _WRAPPED_HEADING.sub(lambda cell: cell[0].replace("\n", " "), start)
    return text if joined == start else joined + text[_HEADING_CHARACTERS:]


def is_cut(last: Sequence[str], above: Sequence[Sequence[str]], *, last_is_read: bool) -> bool:
    """Whether the row that ends a file with no line end has fewer cells, or decimals, than those above."""
    if len(above) < 2 or (re.match(r"\W*[A-Za-z]{3}", last[0]) and not above[-1][0].startswith(last[0])):
        return False  # a remark
    if len(last) < min(map(len, above)):
        return True
    decimals = {_decimals(row[-1]) for row in above}
    if len(above) < 10 or not last_is_read or not 0 <= _decimals(last[-1]) < min(decimals):
        return False
    padded = any(cell.endswith("0") and _decimals(cell) in decimals for row in above for cell in row)
    return (padded and len(decimals) == 1) or _decimals(last[-1]) == 0


def _decimals(cell: str) -> int:
    return -1 if number_in(cell) is None else len(cell.replace(",", ".").partition(".")[2])
