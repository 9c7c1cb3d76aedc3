"""What one heading means, in English, Russian or Ukrainian."""

import re
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from helpers._files import units


class Rank(IntEnum):
    """How surely a heading names its column. Among rivals the lowest wins.

    A name or a unit that is added later must rank below `SHORT`, or it would tie with the heading of a list
    that is read today.
    """

    OWN = auto()  # the table's own name, or the caller's choice
    DEFINITE = auto()
    SHORT = auto()
    LIKELY = auto()  # a rarer name, or one with a harmless word: "Standard price", "QPA (A320)"
    AWKWARD = auto()  # with a remark that is not understood, or in cycles, working days or batches
    VAGUE = auto()  # beside "P/N", "Item" is a line number; beside a price, "Стоимость" is a line's total
    LAST = auto()
    UNUSABLE = auto()


NAMES = {
    "part": "P/N, PN, PNR, Part Number, Part No, Part Num, Part Nr, Part #, Part ID, Part Code, "
    "Mfr P/N, Mfr Part Number, Manufacturer Part Number, MPN, Каталожный №, Код детали, Код деталі, "
    "Номер детали, № детали, Номер изделия, Чертежный номер, Каталожный номер, Партномер, Обозначение, "
    "Артикул, Шифр, Номер деталі, № деталі, Номер виробу, Каталожний номер, Позначення",
    "description": "Description, Desc, Part Name, Part Description, Item Name, Item Description, "
    "Nomenclature, Наименование, Название, Описание, Найменування, Назва, Опис",
    "quantity": "QPA, Qty per aircraft, Quantity per aircraft, Qty per A/C, Qty per AC, Units per aircraft, "
    "Количество на ВС, Кол-во на ВС, Количество на самолет, Кол-во на самолет, "
    "Кількість на ПС, Кількість на літак",
    "mtbf": "MTBF, MTBUR, MTTF, Mean Time Between Failures, Mean Time Between Unscheduled Removals, "
    "Наработка на отказ, Средняя наработка на отказ, Наработка до отказа, Средняя наработка до отказа, "
    "Напрацювання на відмову, Середнє напрацювання на відмову, Наробіток на відмову, "
    "Середній наробіток на відмову, Наробіток до відмови",
    "failure_rate": "Failure Rate, Removal Rate, Failures per, Removals per, Lambda, λ, "
    "Интенсивность отказов, Інтенсивність відмов",
    "cost": "Cost, Price, Unit Price, Unit Cost, Цена, Ціна",
    "lead_days": "Lead Time, Procurement Lead Time, Delivery Time, "
    "Срок поставки, Время поставки, Срок доставки, Время доставки, Термін постачання, "
    "Термін поставки, Термін доставки, Строк постачання, Строк поставки, Час постачання",
}
SHORT_NAMES = {"cost": "List Price", "lead_days": "Lead, LT"}
LIKELY_NAMES = {
    "quantity": "QPEI, QPAC, Qty per End Item, Quantity per End Item, Qty per Shipset, Shipset Qty, "
    "Installed Qty, Installed Quantity, Qty Installed, Quantity Installed, Qty Fitted, Fitted Qty, "
    "Количество на изделие, Кол-во на изделие, Кількість на виріб",
    "mtbf": "MTBR, Mean Time Between Removals, Mean Time Between Removal, Mean Time Between Failure, "
    "Mean Time Between Unscheduled Removal, Mean Time To Failure, Mean Life, MCBF, MCBUR, MCBR, "
    "Mean Cycles Between Failures, Mean Cycles Between Removals, Mean Cycles Between Unscheduled Removals, "
    "Наработка на съем",
    "failure_rate": "URR",
    "lead_days": "PLT, Deliv Time, Replenishment Time, Resupply Time",
}
VAGUE_NAMES = {
    "part": "Part, Item, Item No, Item Number, Деталь, Номер, Код",
    "description": "Name",
    "quantity": "Quantity, Qty, Количество, Кол-во, Кол, Кількість, К-сть",
    "cost": "Стоимость, Вартість",
    "lead_days": "TAT, Turnaround, Turnaround Time",
}
LAST_NAMES = {
    "part": "Material, Material No, Material Number, Item Code, Stock Code, SKU, NSN, Номенклатурный номер",
    "description": "Material Description",
    "quantity": "UPA, Units per Assy, Units per Assembly, Qty per Assy, Qty per Assembly",
    "lead_days": "Repair TAT, Repair Time, Repair Turnaround Time, Срок ремонта, Термін ремонту",
}
TABLES = {
    Rank.DEFINITE: NAMES,
    Rank.SHORT: SHORT_NAMES,
    Rank.LIKELY: LIKELY_NAMES,
    Rank.VAGUE: VAGUE_NAMES,
    Rank.LAST: LAST_NAMES,
}
_FIELDS = {
    "".join(units.words(name)): (field, rank)
    for rank, table in TABLES.items()
    for field, names in table.items()
    for name in names.split(", ")
}
COLUMNS = ("part", "description", "quantity", "failure_rate", "cost", "lead_days")
# The columns that a list must have, and headings that would do.
REQUIRED = {
    "part": "part, P/N or Part Number",
    "quantity": "quantity, QPA or Qty per aircraft",
    "failure_rate": "mtbf_hours, MTBF, MTBUR, failure_rate or Failure Rate (per 1000 h)",
    "cost": "cost, Unit Price or Price (USD)",
    "lead_days": "lead_days or Lead Time (days), (weeks) or (months)",
}
# Words that say whose figure it is, and leave its meaning alone.
_HARMLESS_WORDS = (
    "standard std net list catalog catalogue purchase purchasing procurement new current latest last "
    "moving average avg mean planned pl predicted estimated est expected guaranteed actual achieved "
    "observed quoted contract budget fleet world oem vendor supplier manufacturer mfr mfg s spare "
    "component aro fob exw средняя закупочная закупки плановая плановый расчетная фактическая середня "
    "закупівельна"
)
_HARMLESS = frozenset(_HARMLESS_WORDS.split())
# Beside a quantity, most of them do change it: "Fleet qty", "Spare qty", "Purchase qty".
_HARMLESS_TO_QUANTITY = frozenset(["standard", "std", "average", "avg", "mean"])
# Words that make it another figure: "Total price", "Qty on hand", "Cost centre".
_ANOTHER = re.compile(
    r"\b(other|total|ext|extended|line|repair|overhaul|exchange|scrap|holding|cent(re|er)|date|valid\w*|code"
    r"|source|type|hand|stock|order\w*|recommended|rec|min|max|minimum|maximum|owned|used|usage|annual|pack\w*"
    r"|issued|before|limit|shelf|общ\w+|всего|итого|ремонт\w*|склад\w*|заказ\w*|загальн\w+|рекоменд\w+)\b"
)
_REPAIR_TIME = re.compile(
    r"\b(r?tat|turn ?around|mspt|(repair|shop|overhaul) (\w+ )?(time|days|weeks|lt|lead|cycle)"
    r"|(time|lt|days) (\w+ )?repair|(срок|время|цикл|термін|строк|час) ремонт\w*)\b"
)
_YEAR_OR_AIRCRAFT = re.compile(
    r"(?i)(?<!per )(?<!за )(?<![/\w])((\d\d?[./]){0,2}(19|20)\d\d(\s?[гр]\b)?|FY ?\d{2,4}|7\d7(-\w+)?"
    r"|(?!x|х|per|e-|pk|pac|bx|box|lot|set)[^\W\d_]{1,4}-?(?!10+\b|000)\d{2,3}(-\w+|[^\W\d_]{0,3}))\b"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Heading(NamedTuple):
    """A heading understood: the `field` under it, its `rank`, its `unit`, and any `remark` passed over."""

    field: str
    rank: Rank
    unit: units.Unit = units.Unit()
    ukrainian: bool = False
    remark: str = ""

    @property
    def column(self) -> str:
        return "failure_rate" if self.field == "mtbf" else self.field

    @property
    def usable(self) -> bool:
        return self.rank != Rank.UNUSABLE


def _name(words: list[str]) -> tuple[str, Rank, list[str]]:
    """Return the field and rank of the longest name that the words begin with, and the other words."""
    for length in range(min(len(words), 8), 0, -1):
        if found := _FIELDS.get(name := "".join(words[:length])):
            return *found, words[length:] + ["cycles"] * name.startswith(("mcb", "meancycles"))
    return "", Rank.UNUSABLE, words


def _demoted(rank: Rank, to: Rank) -> Rank:
    return max(rank, to if rank < Rank.VAGUE else Rank.LAST)


def _strictly(text: str, ukrainian: bool) -> Heading | None:
    """Understand a heading that is a name and a unit, and nothing else."""
    field, rank, rest = _name(units.words(text))
    if not field:
        return None
    if (again := _name(rest[1:] if rest[:1] == ["per"] else rest))[0] == field:  # "Цена / Price"
        rest = again[2]
    if field in ("part", "description"):
        remark = _name(units.words(re.split(r"[(\[]", text)[0]))[2] == []  # "P/N (OEM)"
        if set(rest) - {"детали", "деталі", "изделия", "виробу"} and not remark:
            return None
        rest = []
    unit = units.read(field, " ".join(rest), ukrainian)
    if unit is None:
        return Heading(field, Rank.UNUSABLE, ukrainian=ukrainian)
    if text.lower() == "failure_rate":
        unit = unit._replace(names_time=True)
    is_odd_rate = field == "failure_rate" and str(unit.size.denominator).rstrip("0") != "1"
    if unit.basis or is_odd_rate or (field == "cost" and unit.size < 1):
        rank = _demoted(rank, Rank.AWKWARD)
    return Heading(field, Rank.OWN if text in COLUMNS else rank, unit, ukrainian)


def _loosely(text: str, ukrainian: bool) -> Heading | None:
    """Understand a heading without its harmless words, its year and its type of aircraft."""
    words = units.words(_YEAR_OR_AIRCRAFT.sub(" ", text))
    start = 0
    while words[start:] and not _name(words[start:])[0]:
        if words[start] not in _HARMLESS and not units.currency(words[start]):
            return None
        start += 1
    field, _, rest = _name(words[start:])
    name = [word for word in words[start:] if word not in rest or word not in _HARMLESS]
    found = _strictly(" ".join(name + [word for word in words[:start] if word not in _HARMLESS]), ukrainian)
    if not found or not found.usable or field == "description":
        return None
    if field == "quantity" and found.rank >= Rank.VAGUE:
        dropped = _HARMLESS.intersection(words) - _HARMLESS_TO_QUANTITY
        if dropped or re.search(r"\b(19|20)\d\d\b|FY", text):
            return None
    return found._replace(rank=Rank.LAST if field == "part" else _demoted(found.rank, Rank.LIKELY))


def _with_remark(text: str, ukrainian: bool) -> Heading | None:
    """Understand a definite heading whose brackets hold unknown words, if none looks like a unit."""
    bare = _loosely(_BRACKETS.sub(" ", text), ukrainian)
    if not bare or bare.rank >= Rank.VAGUE or is_another_figure(text):
        return None
    words = units.words(_YEAR_OR_AIRCRAFT.sub(" ", " ".join(_BRACKETS.findall(text))))
    unknown = [word for word in words if not units.knows(bare.field, word) and word not in _HARMLESS]
    if any(not word.isalpha() or units.is_foreign(bare.field, word) for word in unknown):
        return None
    known = " ".join(word for word in words if word not in unknown)
    found = _loosely(f"{_BRACKETS.sub(' ', text)} {known}", ukrainian)
    return found and found._replace(rank=Rank.AWKWARD, remark=" ".join(unknown))


@lru_cache(maxsize=4096)
def understand(text: str, ukrainian: bool = False) -> Heading | None:
    """Return what a heading means, if it names a column of the table.

    >>> [understand(text).rank.name for text in ("Price", "Net price 2026", "Price (ask)", "Price list no.")]
    ['DEFINITE', 'LIKELY', 'AWKWARD', 'UNUSABLE']
    """
    if not 0 < len(text) < 200:
        return None
    found = _strictly(text, ukrainian)
    if not found or not found.usable:
        found = (
            _loosely(text, ukrainian)
            or (_with_remark(text, ukrainian) if text[-1] in ")]" else None)
            or found
        )
    if found and found.field == "lead_days" and is_repair_time(text):
        return found._replace(rank=max(found.rank, Rank.VAGUE))
    return found


def as_told(text: str, field: str, ukrainian: bool) -> Heading:
    """Return what a heading means when the caller says which `field` it holds. Only its unit is read."""
    found = understand(text, ukrainian)
    if field in ("part", "description", "quantity"):
        return Heading(field, Rank.OWN, ukrainian=ukrainian)
    if not (found and found.usable and found.field == field):
        words = units.words(_YEAR_OR_AIRCRAFT.sub(" ", text))
        kept = [
            word
            for before, word in zip(["", *words], words, strict=False)
            if units.knows(field, word) or (before in ("per", "за", "на") and word.isdigit())
        ]
        unit = units.read(field, " ".join(kept), ukrainian)
        unknown = [word for word in words if word not in kept]
        if unit is None or any(units.is_foreign(field, word) for word in unknown):
            return Heading(field, Rank.UNUSABLE, ukrainian=ukrainian)
        bracketed = units.words(" ".join(_BRACKETS.findall(text)))
        remarks = [word for word in unknown if word in bracketed or re.fullmatch(r"\d+0", word)]
        found = Heading(field, Rank.OWN, unit, ukrainian, " ".join(remarks))
    settled = (found.unit.is_stated or field == "cost") and not re.search(r"\d", found.remark)
    return found._replace(rank=Rank.OWN, remark="" if settled else found.remark)


def mentions(text: str) -> tuple[str, Rank]:
    """Return the field and rank of the surest name anywhere in a text: "Discounted price" mentions a cost."""
    words = units.words(text[:200])
    found = [_name(words[start:])[:2] for start in range(len(words))]
    return min(found, key=lambda name: name[1], default=("", Rank.UNUSABLE))


def is_another_figure(text: str) -> bool:
    """Tell whether a heading has a word that sets it apart from the table's columns, as "Total price" has."""
    return bool(_ANOTHER.search(" ".join(units.words(text))))


def is_repair_time(text: str) -> bool:
    return bool(_REPAIR_TIME.search(" ".join(units.words(text))))


def is_ukrainian(row: list[str]) -> bool:
    return bool(re.search("[іїєґ]", "".join(row).lower()))
