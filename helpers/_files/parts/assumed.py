"""One value for every part, where a list lacks a whole column."""

from helpers import _checks
from helpers._files.tables import headings
from helpers._files.tables.kind import COMPLETE, Kind
from helpers._files.tables.options import Options, require
from helpers._files.tables.reading import Reading


def kind_for(options: Options) -> Kind:
    """Check the values in `assume`, and return a kind of table that can do without those columns."""
    kind, assume = options.kind, options.assume
    numbers = [column for column in kind.required if column != "part"]
    for column, value in assume.items():
        require("each key of assume", column, column in numbers, f"one of {', '.join(numbers)}")
        name = f"assume[{column!r}]"
        _checks.one(name, _checks.non_negative(name, value))
        if column == "quantity":
            _checks.whole(name, value, least=1)
        require(name, value, column != "failure_rate" or value < 1, "a rate per hour, such as 1 / 4000")
    required = {column: example for column, example in kind.required.items() if column not in assume}
    return kind._replace(
        sought=tuple(column for column in kind.sought if column not in assume),
        required=required,
        score=lambda names, named: COMPLETE if required.keys() <= named else kind.score(names, named),
    )


def check(reading: Reading) -> None:
    """Say what is assumed and what the list has in its place, and offer to assume what it lacks."""
    kind, assume = reading.options.kind, reading.options.assume
    fields = {at: headings.mentions(name, reading.lexicon)[0] for at, name in enumerate(reading.names)}
    named = {
        at: kind.column_of(field)
        for at, field in fields.items()
        if field and not headings.says(reading.name(at), "repair_time", "another_figure", "stock")
    }
    for column, value in assume.items():
        reading.notice(f"{column} is assumed to be {value:,g} for every part")
        if column in reading.chosen:
            reading.fault(f"gives the {column}, so assume must leave it out", reading.chosen[column].at)
        if column in reading.options.units:
            reading.fault(f"assume gives {column} in its plain unit, so units must leave it out")
        for at in reading.free:
            if named.get(at) == column and reading.is_numeric(at):
                reading.warn(f"{column} is assumed, though {reading.place(at)} may give it")
    held = {"part", *reading.chosen, *named.values()}
    if lacking := [column for column in kind.required if column not in held]:
        entries = [f"{column!r}: {assume.get(column, '<number>')}" for column in (*assume, *lacking)]
        reading.faults.suggest(f"assume={{{', '.join(entries)}}}, if the list has no such column")
