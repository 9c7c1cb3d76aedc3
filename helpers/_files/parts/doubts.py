"""Warnings that only a parts list needs: implausible values, repair times, and counts per assembly."""

import numpy as np

from helpers._files.sheets import cells
from helpers._files.tables import headings
from helpers._files.tables.account import examples
from helpers._files.tables.decimals import SHORTEST_LIFE
from helpers._files.tables.headings import Rank
from helpers._files.tables.reading import Reading

LONGEST_LIFE = 1e9  # flight hours
MOST_FITTED = 999
LONGEST_WAIT = 5 * 365  # days


def check_values(reading: Reading, table: dict[str, list[float]]) -> None:
    """Warn of lives, quantities and times that no aircraft part is likely to have."""
    rates, rows = np.array(table["failure_rate"]), np.array(list(reading.parts))
    shortest, longest = rates > 1 / SHORTEST_LIFE, (rates > 0) & (rates < 1 / LONGEST_LIFE)
    tests = [
        ("failure_rate", shortest, f"a life of less than {SHORTEST_LIFE} hours"),
        ("failure_rate", longest, f"a life of over {LONGEST_LIFE:,.0f} hours"),
        ("quantity", np.array(table["quantity"]) > MOST_FITTED, f"more than {MOST_FITTED} on one aircraft"),
    ] + [
        (column, np.array(table[column]) > LONGEST_WAIT, f"a wait of more than {LONGEST_WAIT // 365} years")
        for column in ("lead_days", "repair_days")
        if column in table
    ]
    for column, odd, what in tests:
        if odd.any():
            at = reading.chosen[column].at
            found = {row: reading.parts[row][at] for row in rows[odd].tolist()}
            doubtful = any(amount and amount.is_doubtful for amount in map(cells.amount, found.values()))
            other = "," if "." in reading.marks else "."
            check = f"the decimal mark, which decimal={other!r} would change" if doubtful else "the unit"
            reading.warn(
                f"{reading.place(at)} gives {what}, which is implausible: {examples(found)}; check {check}"
            )
    if (free := np.array(table["cost"]) == 0).any():
        found = {row: reading.parts[row][reading.chosen["part"].at] for row in rows[free].tolist()}
        reading.notice(f"a plan takes a part with a price of zero to be free: {examples(found)}")


def check_headings(reading: Reading) -> None:
    """Warn of a count that may not be per aircraft, and of repair times that lack a unit or feed nothing."""
    count = reading.chosen.get("quantity")
    if count and count.heading.rank == Rank.LAST and headings.says(reading.name(count.at), "per_assembly"):
        reading.warn(
            f"{reading.place(count.at)} counts per assembly, but is read as per aircraft; if that is right, "
            f"give {reading.confirmation('quantity')}"
        )
    elif count and count.heading.rank >= Rank.VAGUE and "failure_rate" not in reading.chosen:
        reading.warn(
            f"{reading.place(count.at)} is read as the quantity per aircraft, but in a list of usage it may "
            f"be the stock; if it is per aircraft, give {reading.confirmation('quantity')}"
        )
    repair, lead = map(reading.chosen.get, ("repair_days", "lead_days"))
    if repair and lead and lead.heading.unit.size != 1 and not repair.heading.unit.is_stated:
        found = map(cells.amount, reading.sample(repair.at))
        if any(amount and not amount.unit for amount in found):
            advice = reading.unit_advice("repair_days")
            # One warning is enough, and an unknown word in the heading would get the same advice.
            reading.chosen["repair_days"] = repair._replace(heading=repair.heading._replace(remark=""))
            reading.warn(f"{reading.place(repair.at)} names no unit, unlike the lead time, and {advice}")
    repair_times = [
        at for at in reading.free if headings.is_repair_time(reading.name(at)) and reading.is_numeric(at)
    ]
    # They are no rivals of the lead time.
    reading.free = [at for at in reading.free if at not in repair_times]
    origin = f"read from {reading.place(lead.at)}" if lead else "assumed"
    for at in [] if "repair_days" in reading.chosen else repair_times:
        argument = reading.options.columns_with({"repair_days": reading.handle(at)})
        if "repair_days" not in reading.options.kind.optional:  # else the caller passes it on
            argument += ", and then repair_days=parts['repair_days'] to plan_stock"
        reading.warn(
            f"{reading.place(at)} looks like a repair time, but lead_days is {origin}, so every part would "
            f"be planned as if bought new; give {argument}"
        )
