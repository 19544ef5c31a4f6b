"""Lines of a table that are not plain rows: headings, comments, totals, and a last row that was cut."""

import re
from collections.abc import Sequence

from optim.core.errors import InputError
from optim.core.records import Account
from optim.readers.cells import number_in

COMMENT_MARKS = ("#", "%", "//", "!")
# Headings parted by spaces: a word with its unit in brackets, or words between wider gaps.
SPACED_NAMES = (
    re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]])*|\S+'),
    re.compile(r"\S+(?: \S+)*"),
)
SUMMARY = re.compile(
    r"(grand |sub)?(total\w*|sum|summe|somma|mean|average|avg|median|max(imum)?|min(imum)?|std\w*|count"
    r"|media|moyenne|mittelwert|promedio|prosjek|ukupno)\b[ .:a-z]{0,12}",
    re.IGNORECASE,
)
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


def unmarked(header: str) -> str:
    """A header without the comment mark before it, and with its names still in their places."""
    return re.sub(r'^(\s*"?)([#%!]+|//|<pre>)', lambda found: found[1] + " " * len(found[2]), header)


def unwrapped(text: str) -> str:
    """The text with headings on one line: a spreadsheet saves a wrapped cell with its line breaks."""
    start = text[:_HEADING_CHARACTERS]
    joined = _WRAPPED_HEADING.sub(lambda cell: cell[0].replace("\n", " "), start)
    return text if joined == start else joined + text[_HEADING_CHARACTERS:]


def is_cut_number(last: str, above: Sequence[str], *, padded: bool = False) -> bool:
    """Whether the number that ends a file with no line end has lost digits, going by those above it.

    `padded` says that numbers are expected to keep their last zeros; otherwise one must be seen to.
    """
    decimals = {_decimals(cell) for cell in above}
    if len(above) < 10 or not 0 <= _decimals(last) < min(decimals):
        return False
    padded = padded or any(cell.rstrip().endswith("0") for cell in above)
    return (padded and len(decimals) == 1) or _decimals(last) == 0


def warn_of_cut(where: str, account: Account) -> None:
    account.warn(
        "truncated_file",
        f"{where}: the file ends in the middle of a row, so it was probably cut short. "
        "The rows before it were used; download or export it again to have the rest.",
    )


def not_text(where: str, line: int) -> InputError:
    return InputError(f"{where}: line {line:,} is not text, so the file is corrupt. Get it again.")


def _decimals(cell: str) -> int:
    return -1 if number_in(cell.strip()) is None else len(cell.strip().replace(",", ".").partition(".")[2])
