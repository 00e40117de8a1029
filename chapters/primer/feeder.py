# %% [markdown]
# # A feeder in ten minutes
#
# Hubs share wires, and the more power a wire carries, the lower the voltage at its far end. The
# true relation, the *AC power flow*, is not linear. So optimisers use a linear stand-in called
# *LinDistFlow*. This page shows on a toy feeder how good it is, and on which side it errs.
#
# ## Three buses
#
# A 10 kV line runs from a substation past a village to a depot.

# %%
import numpy as np

import hubflex as hf

cable = {"r_ohm": 2, "x_ohm": 1}
feeder = hf.Feeder(
    buses=["substation", {"name": "village", "load_kw": 500}, "depot"],
    lines=[
        {"from_bus": "substation", "to_bus": "village", **cable},
        {"from_bus": "village", "to_bus": "depot", **cable},
    ],
    base_kv=10,
)

# %% [markdown]
# LinDistFlow pretends that lines lose nothing. Each line then carries just the active and reactive
# load $p$ and $q$ behind it, and the squared voltage falls along it in proportion to its
# resistance $R$ and reactance $X$:
#
# $$
# v_j^2 = v_i^2 - 2 \left( R\, p + X\, q \right).
# $$
#
# Everything in it is in *per unit* (pu): a voltage, for one, as a share of the nominal 10 kV.
#
# ## Linear against AC
#
# We let the depot's load grow step by step. A solved system gives both kinds of voltage.


# %%
def depot(feeder: hf.Feeder, load: hf.Demand, price: object = 0.2) -> hf.Result:
    area = hf.System(hf.Horizon(start="2026-01-05", steps=24), feeder=feeder)
    area.add_hub("site", bus="depot").add("load", load)
    return area.add("grid", hf.Supply(carrier="electricity", price=price)).solve()


# %%
kw = 200 * np.arange(24)
state = depot(feeder, hf.Demand(carrier="electricity", kw=kw)).feeder
linear, ac = state.linear_voltage_pu["depot"], state.ac.voltage_pu["depot"]
error = state.voltage_error_pu["depot"].set_axis(kw)

# %% [markdown]
# At 1,000 kW the linear voltage is {eval}`f"{error[1000]:.4f}"` pu too high, and at 4,000 kW
# {eval}`f"{error[4000]:.4f}"` pu. The losses that it leaves out are load too, and they grow with
# the square of the flow.

# %% tags=["hide-input"]
from hubflex import plots
from hubflex.book import Chapter

chapter = Chapter("primer")
chapter.holds(error.min() > 0 and error.is_monotonic_increasing, "the error grows")
figure, ax = plots.panels()
ax.plot(kw, linear, label="LinDistFlow")
ax.plot(kw, ac, label="AC")
ax.set(xlabel="Load at the depot (kW)", ylabel="Voltage at the depot (pu)")
plots.legend(ax)
chapter.figure(
    figure,
    "linear-against-ac",
    "The two agree at usual voltages. The linear one is always the more hopeful.",
    alt="Two falling curves that start together and part as the load grows.",
)

# %% [markdown]
# ## A limit that binds
#
# Now the depot charges vans at 700 kW on average, whenever it likes, and power is cheap at night.
# The voltage must stay above 0.95 pu.

# %%
price = np.where(np.arange(24) < 6, 0.1, 0.2 + 0.001 * np.arange(24))
anytime = hf.Shiftable(share=1, up_share=3)
vans = hf.Demand(carrier="electricity", kw=700, response=anytime)
state = depot(feeder.replace(min_pu=0.95), vans, price).feeder

# %% [markdown]
# The optimiser draws {eval}`f"{state.load_kw['depot'].max():.0f}"` kW in all the cheapest hours,
# which puts the linear voltage exactly on the limit. The AC voltage is
# {eval}`f"{state.ac.voltage_pu['depot'].min():.4f}"` pu: just outside. This is no bad luck, for an
# optimiser always goes to the edge of the model that it is given.
#
# The limit also puts a price on each bus. This is what one more kWh there would cost in the first
# hour, beyond the energy itself, by pushing some charging into a dearer hour:

# %%
state.prices.head(1).round(3)

# %% [markdown]
# A kWh for the village flows through one line and a kWh for the depot through two, so the
# village's price is half the depot's.
#
# ## A margin
#
# The simplest cure is to raise the limit by a little more than the error.

# %%
safe = depot(feeder.replace(min_pu=0.952), vans, price).feeder
print(f"Lowest AC voltage: {safe.ac.voltage_pu['depot'].min():.4f} pu")

# %% tags=["remove-cell"]
lowest = [s.ac.voltage_pu["depot"].min() for s in (state, safe)]
chapter.holds(lowest[0] < 0.95 < lowest[1], "only the margin keeps the limit")
night = state.linear_voltage_pu["depot"].iloc[:6]
chapter.holds(np.allclose(night, 0.95), "the linear voltage is on the limit")
first = state.prices.iloc[0]
chapter.holds(abs(first["depot"] / first["village"] - 2) < 1e-6, "half as much")

# %% [markdown]
# ## Try it
#
# 1. Work out by hand the largest load at the depot that keeps the linear voltage at 0.95 pu.
# 2. Give the cable half its resistance. Does the limit still bind?
# 3. Find the smallest margin that keeps the AC voltage above 0.95 pu. What does it cost a day?
#
# The [manual](../manual/feeders.md) has line ratings, soft limits and the other flow models. The
# [Mansouri chapter](../mansouri2021/results) puts three hubs on a feeder of 33 buses.
