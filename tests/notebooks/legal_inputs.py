"""Draw a legal input for each exercise that asks for a function.

`size` is about the length of its lists, or of its loops. Values come from a few choices, so that ties are
common. No input turns on the last digit of a float, since two right functions may differ there.
"""

import random

SIZES = (1, 2, 3, 4, 6, 14, 112)


def some(draw, choices, count):
    return draw.choices(list(choices), k=count)


def risk(draw):
    return draw.choice([0.0001, 0.001, 0.013, 0.05, 0.1, 0.3, 0.6])


def season(draw, size):
    positions, lives = draw.choice([(size, 0.7), (1, size)])
    return [positions, round(1000 * lives), 1000, round(positions * lives)]


def poisson_stock(draw, size):
    return [round(min(size, 100) * draw.uniform(0.05, 1), 2), risk(draw)]


def levels(draw, size):
    months = some(draw, [0, 0.5, 1, 2.5, 4, 12], 3)
    return [round(size * draw.random(), 2), draw.choice([0, 0.25, 0.5, 1, 1.75]), *months, risk(draw)]


def store(draw, size):
    lead = draw.choice([0, 1, 2, size // 3, max(size - 4, 0)])
    return [some(draw, range(5), size), draw.randint(0, 9), draw.choice([1, 1, 2, 4]), lead]


def pool(draw, size):
    hours, mtbf = draw.choice([500, 2000, 3100]), draw.choice([700, 1500, 9000])
    return [size * draw.randint(1, 5), hours, mtbf, draw.randint(3, 90), draw.choice([0.5, 0.8, 0.95, 0.999])]


def holes(draw, size):
    failures = some(draw, range(9), size)
    in_each = draw.choice([[1, 2, 3], [1, 2, 3], [1, 250]])
    failures[draw.choice([0, -1])] += draw.choice([0, 20])
    return [draw.randint(1, 30), some(draw, in_each, size), some(draw, range(4), size), failures]


def kit(draw, size):
    count = draw.choice([min(size, 3), min(size, 14)])
    means = some(draw, [round(size / count * share, 1) for share in (0.9, 1.3, 2.1)], count)
    prices = some(draw, [30, 70, 110], count)
    expected = sum(mean * price for mean, price in zip(means, prices, strict=True))
    return [means, prices, 10 * round(expected * draw.uniform(0.05, 0.15))]


def diagram(draw, size):
    def block(size):
        if size < 2:
            return draw.choice([0.0, 0.35, 0.62, 0.8, 0.975, 1.0])
        rule = draw.choice(["series", "parallel", "two of three"])
        if size > 10 and rule != "two of three":  # a long group that is neither sure to work nor to fail
            return [rule, *some(draw, [0.99, 0.98] if rule == "series" else [0.01, 0.02], size)]
        count = 3 if rule == "two of three" else draw.randint(1, 4)
        return [rule, *(block(min(size, 6) // draw.randint(2, 4)) for _ in range(count))]

    return [block(size)]


def schedule(draw, size):
    count, checks = draw.choice([(size, 5), (2, size)])
    interval = draw.choice([300, 500])
    mean_times = some(draw, [900, 1500, 2000, 3700, 8000], count)
    return [mean_times, draw.randint(10, 70), interval + 100 * draw.randint(0, 15), interval, checks]


def position(draw, size):
    return [draw.choice([150, 1000, 4000]), draw.choice([500, 900, 1000, 1400, 1600]), 500, size]


def ages(draw, size):
    hours = range(100, 100 * size + 200, draw.choice([10, 100]))
    return [some(draw, hours, draw.choice([size - 1, size])), some(draw, hours, draw.randint(0, size))]


def survival(draw, size):
    failures, running = ages(draw, size)
    return [failures, [*running, 100 * size + 300], 50 * draw.randint(size, 2 * size + 4)]


def likelihood(draw, size):
    return [*ages(draw, size), draw.choice([0.6, 1, 2.5]), size * draw.choice([70, 300])]


def backorders(draw, size):
    mean = round(min(2 * size, 200) * draw.uniform(0.1, 1), 1)
    return [mean, round(mean * draw.choice([0, 0.4, 1, 1.1]))]


def availability(draw, size):
    if draw.random() < 0.5:  # one part with many holes
        return [[size * draw.choice([0.9, 1.5])], [draw.randint(0, 2)], [draw.randint(1, 2)], size + 40]
    lists = [some(draw, choices, size) for choices in ([0, 0.1, 0.4], [0, 1, 2], [1, 2])]
    return [*lists, draw.randint(1, 8) if size < 20 else 8]


def resupply(draw, size):
    def part():
        optional = {"repair_days": draw.choice([0, 25, 33]), "scrap": draw.choice([0, 0.013, 0.25, 1])}
        kept = {name: value for name, value in optional.items() if draw.random() < 0.6}
        return {"lead_days": draw.choice([10, 90, 271]), **kept}

    return [[part() for _ in range(size)]]


def purchases(draw, size):
    owned = [some(draw, [0, 0, 1, 3], 3) for _ in range(size)]
    return [some(draw, [0, 0.07, 5, 41, 600], size), some(draw, [20, 73, 180], size), owned, 1 - risk(draw)]


def next_row(draw, size):
    def rising(count):
        steps = some(draw, [0, 0.125, 0.25, 0.875], count - 1)
        return [sum(steps[:at]) for at in range(count)]

    last_row = rising(size + 1) if draw.random() < 0.7 else [0] * (size + 1)
    return [last_row, rising(draw.choice([1, 2, 3, size + 1])), draw.choice([1, 1, 2, 3])]


def bound(draw, size):
    unit = draw.choice([1, 100])
    prices = some(draw, [unit, 2 * unit, 3 * unit, 4 * unit], size)
    return [some(draw, [0.125, 0.25, 0.5, 0.7], size), prices, unit * draw.randint(0, 6 * size) / 2]


def croston(draw, size):
    return [some(draw, draw.choice([[0, 0, 0, 1, 2, 7], [1, 2, 7]]), size), draw.choice([0.05, 0.2, 0.5])]


def backtest(draw, size):
    lead = draw.choice([1, 2, 3, size])
    start = lead + draw.randint(0, 2)
    return [some(draw, [0, 0, 1, 2, 5], start + size), lead, draw.randint(lead, 2 * lead + 1) - 1, start]


def known_ages(draw, size):
    return [some(draw, [0, 300, 900, 1400], size), draw.choice([50, 400]), draw.choice([0.7, 1, 2.5]), 2000]


def cost_rate(draw, size):
    costs = draw.choice([[500, 500], [300, 1100], [900, 2500]])
    return [draw.choice([700, 1300, 4000]), draw.choice([0.8, 1, 2.5]), draw.choice([1000, 2300]), *costs]


def metric(draw, size):
    rates, stock = some(draw, [0.1, 0.25, 0.7], size), some(draw, [0, 1, 2], size)
    return [rates, draw.randint(0, 2 * size), stock, draw.choice([1.5, 4, 7]), draw.choice([0, 0.5, 2])]


def erlang(draw, size):
    return [round(size * draw.uniform(0.5, 1.05), 1), size - draw.randint(0, 1)]


DRAWS = {
    "0.A": season,
    "0.B": poisson_stock,
    "1.A": levels,
    "1.B": store,
    "2.A": pool,
    "2.B": holes,
    "3.A": kit,
    "3.B": diagram,
    "4.A": schedule,
    "4.B": position,
    "5.A": survival,
    "5.B": likelihood,
    "6.A": backorders,
    "6.B": availability,
    "7.A": resupply,
    "7.B": purchases,
    "8.A": next_row,
    "8.B": bound,
    "9.A": croston,
    "9.B": backtest,
    "10.A": known_ages,
    "10.B": cost_rate,
    "11.A": metric,
    "11.B": erlang,
}


# Inputs that a draw would seldom give.
EDGES = {
    "1.B": [[[1] * 105, 3, 1, 103]],  # over 100 orders on their way
    "2.A": [[1, 1000, 500, 365, 0.5]],  # a whole number before rounding up
    "6.A": [[200, 0], [200, 80]],  # over 100 holes
}


def legal_inputs(key, seed, each):
    """Return `each` inputs of every small size and a fifth as many of the largest, the smallest first."""
    draw = random.Random(f"{key} {seed}")
    counts = {size: each if size < 100 else max(each // 5, 1) for size in SIZES}
    cases = [DRAWS[key](draw, size) for size, count in counts.items() for _ in range(count)]
    return list({repr(case): case for case in EDGES.get(key, []) + cases}.values())
