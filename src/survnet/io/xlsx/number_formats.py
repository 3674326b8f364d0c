"""Interpreting number formats, which may show a number as a date or a code, or give its unit."""

import re
from datetime import datetime, time
from functools import lru_cache

from survnet.io.xlsx.special_cells import DateText

LITERAL = r'"[^"]*"|\\.'
CODE = re.compile(rf"(?:{LITERAL}|-)*00+(?:(?:{LITERAL}|-)+0+)*")  # such as 000 or "S"00-00
DATE_PART = re.compile(rf"(?i){LITERAL}|\[[^\]]*\]|AM/PM|y+|m+|d+|h+|s+|.")
NUMBER_PART = re.compile(rf"(?i){LITERAL}|\[[^\]]*\]|[_*].|General|E[-+]|[0#?][0#?.,]*|.")
SHORT_DATE = "mm-dd-yy"  # openpyxl's name for the format that follows the reader's own country
# Not `calendar`'s names, which follow the locale.
MONTHS = "January February March April May June July August September October November December"
DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"


def shown(number: float, number_format: str, epoch: datetime) -> float | str:
    """The text of a date or a code such as `007`. Any other format leaves the number as it is."""
    if type(number) is float and number.is_integer():
        number = int(number)
    if _is_date(number_format):
        return DateText(_date_text(number, number_format, epoch))
    if type(number) is int and number >= 0 and CODE.fullmatch(number_format):
        return _code_text(number, number_format)
    return number


@lru_cache
def unit_of(number_format: str) -> str:
    """The unit of the stored value, or ''. Each comma after the digits shows it in thousands.

    >>> [unit_of(each) for each in ('0 "m"', '0.0, "km"', '#,##0,"k"', "[$€-407] 0", "0%")]
    ['m', 'm', '', '€', '']
    """
    text, thousands = "", 0
    for part in NUMBER_PART.findall(number_format):
        if part == ";":  # the format of negative numbers follows
            break
        if part[0] in "0#?":
            thousands = len(part) - len(part.rstrip(","))
        elif part.startswith("[$"):
            text += part[2:-1].partition("-")[0]
        elif not re.fullmatch(r"(?i)[\[_*@.].*|General|E[-+]", part):
            text += _unquoted(part)
    text = text.strip(" \xa0+-()/")
    prefixes = ("", ("k", "K"), "M")
    if "%" in text or thousands >= len(prefixes) or not text.startswith(prefixes[thousands]):
        return ""
    return text[1:].strip() if thousands else text


@lru_cache
def _is_date(number_format: str) -> bool:
    from openpyxl.styles.numbers import is_date_format

    # A unit that is written without quotes, as in `0.0 km`, makes no date.
    return is_date_format(number_format) and not {"0", "#"} & set(
        DATE_PART.findall(re.sub(r"(?i)s\.0+", "s", number_format))
    )


def _code_text(number: int, number_format: str) -> str:
    """
    >>> _code_text(7, "000"), _code_text(12345, '"S"00-00')
    ('007', 'S123-45')
    """
    parts = re.findall(f"{LITERAL}|.", number_format)
    positions = [k for k, part in enumerate(parts) if part == "0"]
    digits = str(number).zfill(len(positions))
    first = len(digits) - len(positions) + 1  # the first place takes the digits that are left over
    for position, digit in zip(positions, [digits[:first], *digits[first:]], strict=True):
        parts[position] = digit
    return "".join(map(_unquoted, parts))


def _date_text(serial: float, number_format: str, epoch: datetime) -> str:
    from openpyxl.utils.datetime import from_excel

    try:
        moment = from_excel(serial, epoch)
    except (OverflowError, ValueError):
        return str(serial)
    if isinstance(moment, time):
        moment = datetime.combine(epoch, moment)
    if number_format == SHORT_DATE:
        return moment.date().isoformat()
    parts = DATE_PART.findall(number_format.split(";")[0])
    codes = [part.lower() for part in parts]
    hour = (moment.hour - 1) % 12 + 1 if "am/pm" in codes else moment.hour
    texts = _date_fields(moment, hour) | {"[h]": str(round(serial * 86400) // 3600)}
    texts["[hh]"] = texts["[h]"].zfill(2)
    fields = [k for k, code in enumerate(codes) if code in texts]
    for order, k in enumerate(fields):
        after_hours = order > 0 and "h" in codes[fields[order - 1]]
        before_seconds = order + 1 < len(fields) and "s" in codes[fields[order + 1]]
        if codes[k] in ("m", "mm") and (after_hours or before_seconds):
            parts[k] = str(moment.minute).zfill(len(codes[k]))
        else:
            parts[k] = texts[codes[k]]
    return "".join(_unquoted(part) for part in parts if not part.startswith("["))


def _date_fields(moment: datetime, hour: int) -> dict[str, str]:
    month, day = MONTHS.split()[moment.month - 1], DAYS.split()[moment.weekday()]
    numbers = {"m": moment.month, "d": moment.day, "h": hour, "s": moment.second}
    return {
        **{code * width: str(n).zfill(width) for code, n in numbers.items() for width in (1, 2)},
        "yy": f"{moment.year % 100:02}",
        "yyyy": str(moment.year),
        "mmm": month[:3],
        "mmmm": month,
        "mmmmm": month[0],
        "ddd": day[:3],
        "dddd": day,
        "am/pm": "AM" if moment.hour < 12 else "PM",
    }


def _unquoted(part: str) -> str:
    return part[1:] if part.startswith("\\") else part.strip('"')
