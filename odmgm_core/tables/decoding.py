"""Bytes to text."""

import codecs
import re

import charset_normalizer

from odmgm_core.errors import ODMGMError

_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What each code page is used for. A table has too little prose for a statistical detector to part them.
_WESTERN = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœšž"
_LATIN = {
    "cp1252": _WESTERN + "ìðþý",
    "mac_roman": _WESTERN,
    "cp1250": "áäâăąćčçďéěęíîĺľłńňóôöőřśšşťţúůüűýźżž",
    "cp850": _WESTERN,
}
_SYMBOLS = "°µ±²³×·§£€®©–—‘’“”…½‰≤≥\u00a0"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]


def detect_encoding(content: bytes) -> tuple[str, bool]:
    """The encoding, and whether it is certain."""
    for mark, encoding in _MARKED.items():
        if content.startswith(mark):
            return encoding, True
    start = content[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le", True
    if content.isascii():
        return "utf-8", True
    text = content.decode(errors="replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    # Other encodings seldom form UTF-8 by chance, so this is UTF-8 even if a part of it is damaged.
    if broken <= (len(text) - len(text.encode("ascii", "ignore"))) / 2:
        return "utf-8", True
    return _code_page(content), False


def _code_page(content: bytes) -> str:
    found = re.finditer(rb"[\x80-\xff][\x40-\xff]*", content)
    spans = (match.span() for match, _ in zip(found, range(2000), strict=False))
    sample = b" ".join(dict.fromkeys(content[max(0, start - 1) : end][:201] for start, end in spans))

    def oddities(encoding: str) -> int:
        text = sample.decode(encoding, "replace")
        known = _LATIN[encoding] + _LATIN[encoding].upper() + _SYMBOLS
        odd = sum(not c.isascii() and c not in known for c in text) + 1000 * text.count("\ufffd")
        for a, b, c in zip(text, text[1:], text[2:] + " ", strict=False):
            inside = b in _SYMBOLS and b not in "’–µ\u00a0" and a.isalpha() and c.isalpha()
            odd += inside or (not b.isascii() and a.islower() and b.isupper())
        return odd

    latin = min(_LATIN, key=oddities)
    # Latin scripts have an accent here and there. In the others, whole words lie outside ASCII.
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if in_runs > high / 3 or oddities(latin) > high / 4 > 1:
        best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        if best and "\ufffd" not in content.decode(best.encoding, "replace"):
            return best.encoding
    return latin


def decode(content: bytes, encoding: str, what: str) -> str:
    """The text, with every line ending in a line feed."""
    try:
        text = content.decode(encoding)
        text.encode()  # a few codecs let half a character through
    except UnicodeDecodeError as error:
        line = len(content[: error.start + 1].splitlines())
        raise ODMGMError(
            f"{what} is not valid {encoding} text at line {line:,}. "
            "Correct that line, or set another encoding."
        ) from error
    except (LookupError, ValueError) as error:
        raise ODMGMError(
            f'"{encoding}" is not a known encoding. Try utf-8, utf-16, cp1252 or mac_roman.'
        ) from error
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:  # fixed-width exports pad their entries with it
        text = re.sub(r'(?<!\0)\0{1,255}+(?=[\r\n\t,;|"])', "", text)
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > 20:
        raise ODMGMError(
            f"{what} is not a table in a known format, or is in another encoding than {encoding}. "
            "Save it as CSV, Excel, SPSS, Stata or Parquet."
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.endswith("\n") else text + "\n"
