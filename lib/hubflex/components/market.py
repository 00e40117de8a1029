"""Energy traded a day ahead, with the difference settled afterwards."""

import cvxpy as cp
import numpy as np

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Name, NonNegativeProfile, Profile

_ENDLESS = ", so trade would be unbounded"


class Market(Component):
    """One day-ahead position for all scenarios; each settles the rest at its imbalance prices."""

    carrier: Name
    """What is traded."""
    price: Profile
    """Money per kWh bought a day ahead."""
    export_price: Profile
    """Money per kWh sold a day ahead."""
    imbalance_price: Profile
    """Money per kWh taken beyond the position."""
    imbalance_export_price: Profile
    """Money per kWh left over from it."""
    max_kw: NonNegativeProfile | None = None
    """The most that the connection carries, either way."""
    position_max_kw: NonNegativeProfile | None = None
    """The most that can be bought or sold a day ahead. Needed if that is a bet that pays."""

    def equations(self, batch: Batch) -> Equations:
        self._refuse_endless_trade(batch)
        bought, sold = (batch.variable(0, self.position_max_kw, first_stage=True) for _ in range(2))
        short, long = batch.variable(), batch.variable()
        position, imbalance = bought - sold, short - long
        net = position + imbalance
        return Equations(
            flows={self.carrier: net},
            constraints=[] if self.max_kw is None else [net <= self.max_kw, -net <= self.max_kw],
            costs={
                "day ahead": cp.multiply(self.price, bought) - cp.multiply(self.export_price, sold),
                "imbalance": cp.multiply(self.imbalance_price, short)
                - cp.multiply(self.imbalance_export_price, long),
            },
            outputs={"day_ahead_kw": position, "imbalance_kw": imbalance, "net_import_kw": net},
            metered=True,
        )

    def _refuse_endless_trade(self, batch: Batch) -> None:
        """A purchase and a sale cancel on the wire, so no connection limit stops them."""
        line = batch.timeline
        odds = np.array(list(line.scenarios.values()))

        def expected(price: np.ndarray) -> np.ndarray:
            return (odds / odds.sum() @ price.reshape(len(price), len(odds), -1))[:, line.step]

        batch.require(
            self.imbalance_export_price <= self.imbalance_price,
            f"imbalance_export_price is above imbalance_price{_ENDLESS}",
        )
        pairs = [("export_price", "price")]
        if self.position_max_kw is None:
            pairs += [("imbalance_export_price", "price"), ("export_price", "imbalance_price")]
        for sale, purchase in pairs:
            profit = expected(getattr(self, sale) - getattr(self, purchase))
            batch.require(profit <= 1e-12, f"the expected {sale} is above {purchase}{_ENDLESS}")
