"""Score several methods on the project's fleets. Run it for the table of luck on the teachers' page.

python tests/claims/project_methods.py 200
"""

import sys

import numpy as np
import pandas as pd

from helpers import best_kit, demand_from_history, fleet_availability
from helpers._numerics import hidden_fleet
from helpers.project import _by_rule, _most_available


def scores_of(fleet):
    """Return the true availability of each method's plan, and what three of them expect of their own."""
    parts, removals = fleet.parts, fleet.removals.to_numpy()
    years, costs = parts["lead_days"].to_numpy() / 365, parts["cost"].to_numpy()
    span, recorded = hidden_fleet.MONTHS / 12, removals.sum(axis=1)
    full = demand_from_history(fleet.removals, 12 * years)
    rate, doubted, doubt = recorded / span, (recorded + 0.5) / span, 1 + years / span
    lumps = np.maximum(removals.var(axis=1, ddof=1) / np.maximum(removals.mean(axis=1), 1e-9), 1)
    stocks = {
        "rule": _by_rule(rate * years, costs, fleet.budget),
        # These add one chapter's idea at a time.
        "prices": best_kit(rate * years, costs, fleet.budget).stock,
        "doubt": best_kit(doubted * years, costs, fleet.budget, variance_ratio=doubt).stock,
        "lumps": best_kit(full.mean, costs, fleet.budget, variance_ratio=full.variance_ratio).stock,
        "course": _most_available(fleet, full.mean / years, full.variance_ratio),
        "best": _most_available(fleet, parts["yearly_demand"], parts["variance_ratio"]),
        # These aim at availability, as `course` does, with simpler estimates.
        "Poisson": _most_available(fleet, rate, np.ones(len(parts))),
        "uncertain rate": _most_available(fleet, doubted, doubt),
        "plain method": _most_available(fleet, doubted, lumps * doubt),
    }

    def availability(means, stock, ratios):
        return fleet_availability(
            means, stock, quantity=parts["quantity"], aircraft=fleet.aircraft, variance_ratio=ratios
        )

    truth = parts["yearly_demand"] * years
    scores = {plan: availability(truth, stock, parts["variance_ratio"]) for plan, stock in stocks.items()}
    scores["course expects"] = availability(full.mean, stocks["course"], full.variance_ratio)
    scores["Poisson expects"] = availability(rate * years, stocks["Poisson"], 1)
    scores["uncertain rate expects"] = availability(doubted * years, stocks["uncertain rate"], doubt)
    return scores


def scores_over(fleets, name):
    return pd.DataFrame([scores_of(hidden_fleet.fleet(f"{name} {number}")) for number in range(fleets)])


if __name__ == "__main__":
    from helpers.marking import _band

    scores = scores_over(int(sys.argv[1]), "luck")
    print(f"`course` expects {(scores['course expects'] - scores['course']).mean():.3f} more than it gets.")
    differences = scores.loc[:, :"plain method"].drop(columns="course").sub(scores["course"], axis=0)
    bands = differences.map(_band).apply(lambda column: column.value_counts(normalize=True))
    print(pd.concat([differences.agg(["mean", "std"]), bands.fillna(0)]).T.round(3).to_string())
