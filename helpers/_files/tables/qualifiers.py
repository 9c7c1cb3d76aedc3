"""Columns that qualify another: with its unit, its currency, or the pieces that a price covers."""

import re
from fractions import Fraction

from helpers._files import units, vocabulary
from helpers._files.sheets import cells
from helpers._files.sheets.cells import Column
from helpers._files.tables import columns, headings
from helpers._files.tables.account import examples
from helpers._files.tables.headings import PLAIN, says
from helpers._files.tables.reading import Reading, Source
from helpers._files.units import Unit

_BATCH_HEADING = vocabulary.pattern("<batch>")
_BARE_UNIT_HEADING = vocabulary.pattern(r"(\b<unit>\b|<beside_unit>| )*")
_CURRENCY_HEADING = vocabulary.pattern("<currency>")
_NAMES_PRICE = vocabulary.pattern("<price_stem>")
_ROUND_BATCHES = (1, 10, 100, 1000, 10000)
_PACK = vocabulary.pattern(
    r"(per|за|/) ?\d\d+.*|\d\d+ ?(ea|pcs?|шт)\.?|hd|hu|hundred|dz|dozen"
    r"|(\d+ ?/? ?)?<pack_cell>( of |[ /-])?(\d+ ?(ea|pcs?|шт)?\.?)?"
)
_COUNT = re.compile(r"(?i)\d|^(hd|hundred|dz|dozen)$")
_LETTERS = {"m": "months", "c": "cycles", "l": "landings"}  # clear enough in a column of units
_CODES = {"mtbf": set("hcl"), "failure_rate": set("hcl"), "lead_days": set("dwm")}
_BATCH_CODES = {"e": 1, "c": 100, "h": 100, "hd": 100, "hu": 100}  # M may be a thousand or a metre


def _batch(cell: str) -> int | None:
    """Return the number of pieces in "100", "1,000", "per 100 EA", "each" or the trade's "C"."""
    if cell.lower() in _BATCH_CODES:
        return _BATCH_CODES[cell.lower()]
    if whole := re.fullmatch(r"([1-9][0-9]{0,6})[.,]00?", cell):
        return int(whole[1])
    unit = None if re.search(r"^-|\d[.,](?!000)\d", cell) else units.read("cost", f"per {cell}")
    return int(1 / unit.size) if unit and unit.size <= 1 and not unit.currency else None


def holds_batches(name: str, sample: list[str]) -> bool:
    """Tell whether a column such as SAP's "Price unit" counts the pieces that a price covers."""
    if not _BATCH_HEADING.fullmatch(units.phrase(name)):
        return False
    return 2 * sum(_batch(cell) in _ROUND_BATCHES for cell in sample) >= max(len(sample), 1)


def _unit(cell: str, source: Source) -> Unit | None:
    """Return the unit that a cell names, if it is one for this source."""
    field = source.heading.field
    if len(cell) > 40 or (cells.is_number(cell) and not re.match(r"1 ?/|1[ ,.]?000\D+$", cell)):
        return None
    unit = units.read(field, _LETTERS.get(cell.lower(), cell), source.heading.ukrainian)
    return unit if unit and (unit.names_time or unit.currency or "per" in units.phrase(cell)) else None


def _are_unit_letters(distinct: set[str], name: str, field: str) -> bool:
    """Tell whether single letters are units, as H and C, or D and W, are together. M may be a metre."""
    letters = {cell.lower() for cell in distinct}
    are_codes = letters <= _CODES.get(field, set()) and not letters <= {"m", "l"}
    is_mixed = len(letters) > 1 and bool(letters & {"h", "w"})
    return are_codes and bool(is_mixed or _BARE_UNIT_HEADING.fullmatch(name))


def _combined(heading: Unit, beside: Unit, field: str) -> Unit:
    """Return a row's unit. A multiple in the heading still counts: "per 1000" with "FC" beside it."""
    keeps_size = beside.size == 1 and field != "lead_days"
    return beside._replace(size=heading.size if keeps_size else beside.size)


class Qualifiers:
    """Finds such columns. `units` has the unit that they give to each row, by the table's column."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.chosen = {name: one for name, one in reading.chosen.items() if one.heading.field not in PLAIN}
        self.units: dict[str, dict[int, Unit]] = {column: {} for column in reading.chosen}
        self.found: set[int] = set()
        self.spent: set[int] = set()  # those that changed a number, and would mislead beside the result
        self.currencies: list[int] = []
        for at in [] if reading.is_saved else reading.other_positions():
            if sample := reading.sample(at):
                self._examine(at, sample)

    def _examine(self, at: int, sample: list[str]) -> None:
        name = units.phrase(self.reading.name(at))
        if "cost" in self.chosen:
            is_batch_heading = _BATCH_HEADING.fullmatch(name) and any(map(_batch, sample))
            if holds_batches(name, sample) or (
                is_batch_heading and not headings.understand(name, self.reading.lexicon)
            ):
                is_round = all(_batch(cell) in (None, *_ROUND_BATCHES) for cell in sample)
                if is_round or _NAMES_PRICE.search(name):
                    return self._use_batches(at)
                return self._doubt_packs(at)  # a bare "per" may count anything
            if self._holds_currencies(name, sample):
                self.currencies.append(at)
            elif self._may_hold_packs(at, name, sample):
                self._doubt_packs(at)
        for column, source in self.reading.amounts.items():
            if column in self.chosen and column != "quantity" and not self.reading.has_unit(column):
                self._examine_units(at, name, sample, column, source)

    def _doubt_packs(self, at: int) -> None:
        self._doubt(
            at, "cost", {row: cell for row, cell in self.reading.column(at).items() if _is_pack(cell)}
        )

    def _holds_currencies(self, name: str, sample: list[str]) -> bool:
        if _CURRENCY_HEADING.fullmatch(name):
            return True
        if says(name, "other_price"):
            return False
        filled = [cell for cell in sample if cell.strip("-")]
        found = [_unit(cell, self.chosen["cost"]) for cell in filled if len(cell) > 1 or not cell.isalpha()]
        named = sum(bool(unit and unit.currency) for unit in found)
        is_headed = says(name, "currency", "currency_like") and all(len(cell) < 10 for cell in filled)
        return bool(named == len(filled) > 0 or (is_headed and (named or "".join(filled).isupper())))

    def _may_hold_packs(self, at: int, name: str, sample: list[str]) -> bool:
        cost = self.chosen["cost"]
        if any(map(_PACK.fullmatch, sample)) and all(len(cell) < 15 for cell in sample):
            is_counted = any(map(is_counted_pack, sample))
            if is_counted or _BARE_UNIT_HEADING.fullmatch(name):
                return is_counted or not says(self.reading.name(cost.at), "one_piece")
        if says(name, "pack"):
            return not says(self.reading.name(cost.at), "one_piece")
        powers = {"1", "10", "100", "1000"}
        is_known = says(name, "another_figure", "repair_time")
        is_near = at == cost.at + 1 or says(name, "factor")
        return bool(is_near and not is_known and "1" in sample and {"1", "10"} < {"10", *sample} <= powers)

    def _doubt(self, at: int, column: str, differing: Column) -> None:
        source = self.chosen[column]
        if differing and not (self.reading.is_told(column) and not self.reading.is_final):
            self.found.add(at)
            self.reading.warn(
                f"{self.reading.place(at)} has {examples(differing)}, which may change the meaning of "
                f"{self.reading.place(source.at)}; it is not applied. If that is right, give "
                + self.reading.confirmation(column)
            )

    def _apply(self, at: int, column: str, by_row: dict[int, Unit]) -> None:
        """Use the units of a column, or only warn of them if the values are final."""
        own, written = self.chosen[column].heading.unit, self.reading.column(at)
        differing = {row: written[row] for row, unit in by_row.items() if unit.differs(own)}
        self.found.add(at)
        if self.reading.is_final or (differing and self.units[column] and column != "cost"):
            return self._doubt(at, column, differing)
        self.units[column] |= {row: by_row[row] for row in (differing if column == "cost" else by_row)}
        if differing:
            self.spent.add(at)
            self.reading.notice(
                f"{self.reading.place(at)} is applied to {column}, and then dropped: {examples(differing)}"
            )

    def _use_batches(self, at: int) -> None:
        by_row, size = {}, self.chosen["cost"].heading.unit.size
        for row, cell in self.reading.column(at).items():
            if pieces := _batch(cell) if cell else None:
                before = self.units["cost"][row].size if row in self.units["cost"] else size
                by_row[row] = Unit(max(before, Fraction(1)) / pieces)
            elif cell not in ("", "0", "-") and not self.reading.is_final:
                if cells.is_number(cell):
                    self.reading.fault_in(row, at, "must be the whole number of pieces that the price covers")
                else:
                    self._doubt(at, "cost", {row: cell} if at not in self.found else {})
        self._apply(at, "cost", by_row)

    def _names(self, name: str, source: Source) -> bool:
        """Tell whether a heading names a source's own figure, as "MTBF unit" does."""
        field, mentioned = source.heading.field, headings.mentions(name, self.reading.lexicon)[0]
        if field == mentioned == "lead_days":
            return headings.is_repair_time(name) == headings.is_repair_time(self.reading.name(source.at))
        return mentioned == field or {mentioned, field} == {"mtbf", "failure_rate"}

    def _holds_units(self, at: int, name: str, sample: list[str], source: Source) -> bool:
        """Tell whether a column's heading, or most of its cells, say that it holds units for a source."""
        field, distinct = source.heading.field, set(sample)
        if len(distinct) > 20:
            return False
        is_named = self._names(name, source)
        if field != "cost" and is_named and says(name, "unit") and not self.reading.is_numeric(at):
            return True
        takes_letters = is_named or _are_unit_letters(distinct, name, field)
        known = {cell for cell in distinct if _unit(cell, source) and (len(cell) > 1 or takes_letters)}
        return 2 * sum(cell in known for cell in sample) >= len(sample)

    def _follows_another_figure(self, at: int) -> bool:
        is_ours = any(source.at == at - 1 for source in self.chosen.values())
        return at > 0 and not is_ours and self.reading.is_numeric(at - 1)

    def _points_elsewhere(self, at: int, name: str, source: Source) -> bool:
        """Tell whether a column of units belongs to another figure, by its heading or by its place."""
        field, _, unit, *_ = source.heading
        may_be_ours = _BARE_UNIT_HEADING.fullmatch(name) and field != "cost" and not unit.is_stated
        if may_be_ours or self._names(name, source):
            return False
        mentioned = headings.mentions(name, self.reading.lexicon)[0]
        return mentioned in ("mtbf", "failure_rate", "lead_days", "cost") or self._follows_another_figure(at)

    def _examine_units(self, at: int, name: str, sample: list[str], column: str, source: Source) -> None:
        """Apply a column of units that is surely a source's, and warn of one that may be."""
        if not self._holds_units(at, name, sample, source) or self._points_elsewhere(at, name, source):
            return
        reading, field, is_bare = self.reading, source.heading.field, _BARE_UNIT_HEADING.fullmatch(name)
        written = {row: cell for row, cell in reading.column(at).items() if cell}
        read = {cell: _unit(cell, source) for cell in set(written.values())}
        by_row = {
            row: _combined(source.heading.unit, unit, field)
            for row, cell in written.items()
            if (unit := read[cell])
        }
        takers = [other for other in self.chosen.values() if other.heading.field == field]
        is_ours = at == source.at + 1 or (
            is_bare and not self._follows_another_figure(at) and len(takers) == 1
        )
        is_generic = is_bare or name in ("tc", "period", "type")
        if self._names(name, source) or (is_ours and is_generic and not source.heading.unit.is_stated):
            for row in [] if field == "cost" or reading.is_final else written.keys() - by_row.keys():
                if cells.is_number(reading.parts[row][source.at]):
                    reading.fault_in(
                        row, at, columns.unknown_unit(field), reading.options.any_unit(reading.key(column))
                    )
            self._apply(at, column, by_row)
        elif is_ours or not any(at == other.at + 1 for other in takers):
            own = source.heading.unit
            self._doubt(at, column, {row: written[row] for row, unit in by_row.items() if unit.differs(own)})

    def check_currencies(self, declared: str) -> str:
        """Refuse prices in several currencies, and return the one. `declared` is what the prices say."""
        reading, price, stated = self.reading, self.chosen["cost"], declared
        nearest = sorted(self.currencies, key=lambda at: (abs(at - price.at - 0.5), -at))
        for at in nearest:
            written = reading.column(at)
            read = {cell: _unit(cell, price) for cell in set(written.values())}
            codes = {row: unit.currency if (unit := read[cell]) else cell for row, cell in written.items()}
            codes = {row: code for row, code in codes.items() if code.strip("-")}
            self.found.add(at)
            name = reading.name(at).lower()
            is_plain = _CURRENCY_HEADING.fullmatch(name)
            may_be_firms = says(name, "firm") and not says(name, "currency", "currency_like")
            if is_plain or (at == nearest[0] and not (stated or reading.is_final or may_be_firms)):
                declared = columns.one_currency(reading, at, codes, declared)
            else:  # the prices may have been converted already, or CAD may be a firm's code
                first = declared or next(iter(codes.values()), "")
                others = [row for row, code in codes.items() if not units.same_currency(first, code)]
                self._doubt(at, "cost", {row: written[row] for row in others})
        return declared


def _is_pack(cell: str) -> bool:
    return bool(_PACK.fullmatch(cell)) or (cell.isdecimal() and cell.lstrip("0") not in ("", "1"))


def is_counted_pack(cell: str) -> bool:
    """Tell whether a cell names a pack with its size, as "BOX OF 100" does."""
    return bool(_PACK.fullmatch(cell) and _COUNT.search(cell))
