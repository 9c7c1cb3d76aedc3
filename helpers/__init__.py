"""The reusable functions of the course on sizing aircraft spare parts. A topic loads when first named."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

__version__ = "1.2.0"

_TOPICS = {
    "availability": ["fleet_availability"],
    "cannibalization": ["available_units"],
    "depot": ["best_depot_stock", "depot_backorders"],
    "export": ["write_plan"],
    "history": ["demand_from_history", "stock_from_history"],
    "kit": ["best_kit", "cheapest_kit"],
    "life_limits": ["best_life_limit"],
    "ordering": ["best_order_up_to", "best_reorder"],
    "parts": ["read_parts"],
    "plan": ["plan_stock"],
    "records": ["fit_weibull", "stock_from_record"],
    "renewal": ["renewal_counts"],
    "replacements": ["replacement_counts"],
    "stock": ["expected_backorders", "poisson_stock", "reorder_performance", "stock_levels"],
}

if TYPE_CHECKING:  # editors and mypy do not run the code, so they need the same names as imports
    from helpers.availability import fleet_availability as fleet_availability
    from helpers.cannibalization import available_units as available_units
    from helpers.depot import best_depot_stock as best_depot_stock
    from helpers.depot import depot_backorders as depot_backorders
    from helpers.export import write_plan as write_plan
    from helpers.history import demand_from_history as demand_from_history
    from helpers.history import stock_from_history as stock_from_history
    from helpers.kit import best_kit as best_kit
    from helpers.kit import cheapest_kit as cheapest_kit
    from helpers.life_limits import best_life_limit as best_life_limit
    from helpers.ordering import best_order_up_to as best_order_up_to
    from helpers.ordering import best_reorder as best_reorder
    from helpers.parts import read_parts as read_parts
    from helpers.plan import plan_stock as plan_stock
    from helpers.records import fit_weibull as fit_weibull
    from helpers.records import stock_from_record as stock_from_record
    from helpers.renewal import renewal_counts as renewal_counts
    from helpers.replacements import replacement_counts as replacement_counts
    from helpers.stock import expected_backorders as expected_backorders
    from helpers.stock import poisson_stock as poisson_stock
    from helpers.stock import reorder_performance as reorder_performance
    from helpers.stock import stock_levels as stock_levels
else:
    __all__ = sorted(name for names in _TOPICS.values() for name in names)

    def __getattr__(name: str) -> Any:
        for topic, names in _TOPICS.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"helpers.{topic}"), name)
                return globals()[name]
        if not name.startswith("_") and name in __dir__():
            return importlib.import_module(f"helpers.{name}")
        raise AttributeError(f"module 'helpers' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *(module.name for module in pkgutil.iter_modules(__path__))})
