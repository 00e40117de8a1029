# %% [markdown]
# # A hub in ten minutes
#
# An *energy hub* is any place where energy is bought, converted, stored and used: a house, a
# hospital, a factory. It is *flexible* if it can meet its needs in more than one way. This page
# builds a toy hub with made-up numbers, and adds three kinds of flexibility, one at a time. The
# four papers use the same parts.
#
# ## No choices
#
# A workshop needs power by day and heat round the clock. Electricity is dear in the evening.

# %%
import numpy as np

import hubflex as hf

hour = np.arange(24)
price = np.select([hour < 6, (hour >= 17) & (hour < 21)], [0.10, 0.40], 0.20)
power_kw = np.where((hour >= 7) & (hour < 21), 20, 5)

# %% [markdown]
# A *carrier* is a form of energy, and any name will do. Each component gives some carriers to the
# hub and takes others.

# %%
shop = hf.System(hf.Horizon(start="2026-01-05", steps=24))
shop.add("grid", hf.Supply(carrier="electricity", price=price))
shop.add("machines", hf.Demand(carrier="electricity", kw=power_kw))
shop.add("heat_pump", hf.Converter(input="electricity", outputs={"heat": 3}))
shop.add("radiators", hf.Demand(carrier="heat", kw=18))
rigid = shop.solve()

# %% [markdown]
# In each step $t$, the powers $p_{i,t}$ that the components $i$ give to a carrier must add up to
# zero. Of all schedules that balance, the solver finds the cheapest at the prices $\lambda_t$:
#
# $$
# \begin{gathered}
# \min \sum_t \lambda_t\, p^{grid}_t\, \Delta t \quad \text{such that} \\
# \sum_i p_{i,t} = 0 \quad \text{for each carrier.}
# \end{gathered}
# $$
#
# So far only one schedule balances. It costs {eval}`f"{rigid.cost:.2f}"` for the day.
#
# ## Another fuel
#
# A gas boiler gives a second way to make heat.

# %%
shop.add("gas", hf.Supply(carrier="gas", price=0.09))
shop.add("boiler", hf.Converter(input="gas", outputs={"heat": 0.9}))
switching = shop.solve()
switching.flow("heat").iloc[15:19].round(1)

# %% [markdown]
# The boiler takes over when a third of the electricity price is more than the cost of its own
# heat. The day now costs {eval}`f"{switching.cost:.2f}"`.
#
# ## Another time
#
# A store ties the steps together. Its level $e_t$ rises as it charges and falls as it discharges,
# with a loss each way, and the day must end where it began:
#
# $$
# e_t = e_{t-1} + \Delta t \left( \eta\, p^{ch}_t - p^{dis}_t / \eta \right).
# $$

# %%
size = {"capacity_kwh": 40, "charge_kw": 10, "discharge_kw": 10}
losses = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
shop.add("battery", hf.Storage(carrier="electricity", **size, **losses))
storing = shop.solve()

# %% [markdown]
# That makes {eval}`f"{storing.cost:.2f}"`. The demand itself can also move, if its owners are paid
# for the trouble. This is *demand response*.

# %%
program = hf.Shiftable(share=0.2, price=0.02)
machines = hf.Demand(carrier="electricity", kw=power_kw, response=program)
shop = shop.changed({"machines": machines})
flexible = shop.solve()

# %% tags=["hide-input"]
from hubflex import plots
from hubflex.book import Chapter

chapter = Chapter("primer")
costs = [day.cost for day in (rigid, switching, storing, flexible)]
chapter.holds(np.all(np.diff(costs) < 0), "each step lowers the cost")
chapter.figure(
    plots.draw_hub(shop),
    "hub",
    f"""The finished hub, whose day costs {flexible.cost:.2f}. Each bar is a
    carrier that must balance, and each box a component.""",
    alt="Bars for gas, electricity and heat, joined by a boiler and a heat pump.",
)

# %% [markdown]
# ## What changed
#
# Every balance has a price: what one more kWh of demand would add to the cost. No one sells heat
# here, yet heat has a price too.

# %%
figure, (top, bottom) = plots.panels(2, sharex=True)
for day, name, colour in zip(
    (rigid, flexible), ("Rigid", "Flexible"), plots.CASES, strict=False
):
    plots.steps(top, day.output("grid", "import_kw"), name, color=colour)
    plots.steps(bottom, day.price("heat"), name, color=colour)
top.set(ylabel="From the grid (kW)", ylim=(0, None))
bottom.set(ylabel="Price of heat (per kWh)", ylim=(0, None))
plots.legend(figure)
change = flexible.output("grid", "import_kw") - rigid.output("grid", "import_kw")
chapter.holds(change.iloc[:6].sum() > 0 > change.iloc[17:21].sum(), "imports move")
chapter.holds(np.isclose(flexible.price("heat").max(), 0.1), "the boiler caps it")
chapter.figure(
    figure,
    "day",
    """Imports leave the dear evening for the cheap night. The price of heat
    follows that of electricity, until the boiler caps it.""",
    alt="Two stepped charts over a day: imports, and the price of heat.",
)

# %% [markdown]
# ## When there is no answer
#
# The solver proves that each of these schedules is the best. If none exists, the error says where
# to look.

# %%
thin = hf.Supply(carrier="electricity", price=price, max_kw=12)
surge = hf.Demand(carrier="electricity", kw=np.where(hour == 8, 25, 5))
try:
    shop.changed({"grid": thin, "machines": surge}).solve()
except hf.InfeasibleError as error:
    print(error)

# %% [markdown]
# ## Try it
#
# 1. Work out the first cost by hand. The heat pump takes a steady 6 kW.
# 2. Make gas cheaper until the heat pump never runs. At what price does that happen?
# 3. Add `hf.Source(carrier="electricity", available_kw=40 * (abs(hour - 12) < 3))` as PV. What is
#    electricity's price at noon?
#
# The [next page](feeder.ipynb) puts hubs on a network.
