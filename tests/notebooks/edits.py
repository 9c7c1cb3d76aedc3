"""The changes that a student makes to a chapter's inputs. A change is a dict of new values, by name."""

import ast
import math


def inputs(cells):
    """Return each input as the index of its cell, its name and its value."""
    return [
        (index, line.targets[0].id, ast.literal_eval(line.value))
        for index, cell in enumerate(cells)
        if "parameters" in cell.tags
        for line in ast.parse(cell.source).body
    ]


def each_number(value, edit, first_only=False):
    """Edit every number in a value, or only the first item of each list."""
    if isinstance(value, dict):
        return dict(zip(value, each_number(list(value.values()), edit, first_only), strict=True))
    if isinstance(value, list | tuple):
        count = 1 if first_only else len(value)
        return type(value)([*(each_number(item, edit, first_only) for item in value[:count]), *value[count:]])
    return edit(value) if type(value) in (int, float) else value


def scaled(value, factor):
    """Scale every number in a value. A count stays whole, and a probability stays below 1."""

    def scale(number):
        if isinstance(number, int):
            return max(int(number * factor), min(number, 1))
        return (1 + number) / 2 if number < 1 <= number * factor else number * factor

    return each_number(value, scale)


def halved_and_doubled(cells):
    tried = [(name, value, scaled(value, by)) for _, name, value in inputs(cells) for by in (0.5, 2)]
    return [{name: new} for name, value, new in tried if new != value]


def longer(value):
    if isinstance(value, dict):
        return value | {max(value) + 1 if type(max(value)) is int else "another": list(value.values())[-1]}
    return type(value)([*value, "another" if isinstance(value[-1], str) else value[-1]])


def shorter(value):
    return dict(list(value.items())[:-1]) if isinstance(value, dict) else value[:-1]


def renamed(value):
    """Give the first part in a list or a dict another name."""
    if isinstance(value, dict) and isinstance(next(iter(value)), str):
        return dict(zip(renamed(list(value)), value.values(), strict=True))
    return ["renamed", *value[1:]] if isinstance(value, list) and isinstance(value[0], str) else value


def edits(cells):
    """Return the edits that halving and doubling never make. Each may be refused, if the refusal is clear."""
    found, alike = [], {}
    for index, name, value in inputs(cells):
        new = [
            each_number(value, float),  # 12.0 for a count
            each_number(value, lambda x: 100 * x if 0 < x < 1 else x),  # 95 for 0.95
            each_number(value, lambda x: 0 * x, first_only=True),
            each_number(value, lambda x: 10 * x),
        ]
        if "price" in name or "cost" in name:
            new.append(each_number(value, lambda x: 2.5, first_only=True))
        if "limit" in name:
            new.append(each_number(value, lambda x: math.inf, first_only=True))
        if isinstance(value, list | tuple | dict) and value:
            new += [longer(value), shorter(value), renamed(value)]  # alone, so lengths come to differ
            alike.setdefault((index, len(value)), {})[name] = value
        found += [{name: edited} for edited in new if repr(edited) != repr(value)]
    for lists in alike.values():  # one part more or fewer, in all the lists that describe it
        found += [{name: edit(value) for name, value in lists.items()} for edit in (longer, shorter)]
    return list({repr(change): change for change in found}.values())
