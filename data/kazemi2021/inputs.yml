# Printed in the paper
homes:
  about: Homes
  origin: paper
  value: 720
  source: Section 3
buses:
  about: Buses
  origin: paper
  value: 237
  source: Section 3
scenarios:
  about: Scenarios kept
  origin: paper
  value: 4
  source: Section 3.1
connection_kw:
  about: Limit of the connection
  origin: paper
  value: 850000
  unit: kW
  source: Section 3, as 850 MVA. It never binds
voltage_pu:
  about: Voltage limits
  origin: paper
  value: {min_pu: 0.95, max_pu: 1.05}
  source: Equation 36
band_k:
  about: Free band around the set-point
  origin: paper
  value: 0.0
  unit: K
  source: Section 2.6
boiler:
  about: Gas boiler
  origin: paper
  value: {efficiency: 0.75, max_kw: 24}
  source: Table 3
chp:
  about: Combined heat and power (CHP)
  origin: paper
  value: {heat: 0.72, electricity: 0.24, max_heat_kw: 4.9}
  source: Table 3
tank:
  about: Hot-water tank
  origin: paper
  value: {capacity_kwh_per_k: 0.35, resistance_k_per_kw: 568, min_c: 55, max_c: 80}
  source: Table 3
battery:
  about: Battery
  origin: paper
  value: {round_trip: 0.9, max_kw: 65.85, capacity_kwh: 109.75}
  source: Table 3
house:
  about: House
  origin: paper
  value: {setpoint_c: 21, outdoor_c: -4, capacity_kwh_per_k: 13.89,
          resistance_k_per_kw: 5.63, discomfort_price: 1000}
  source: Table 3
pv_kw:
  about: PV at bus 227
  origin: paper
  value: 275
  unit: kW
  source: Table 3
wind_kw:
  about: Wind turbine at bus 228
  origin: paper
  value: 869.1
  unit: kW
  source: Table 3
table_4:
  about: Revenues of the four cases
  origin: paper
  file: table_4.csv
  unit: GBP a day
  source: Table 4
reserve_kw:
  about: Reserve held in CS2, all day
  origin: paper
  value: 459.8
  unit: kW
  source: Section 3.2.1. We compare with it, and do not use it

# Inferred
reserve_price:
  about: Price of reserve
  origin: inferred
  value: 0.03
  unit: GBP/kW/h
  arithmetic: 331.08 GBP in Table 4, over 459.8 kW for 24 h

# Public
prices:
  about: Mean British prices by hour, winter 2016/17
  origin: public
  file: prices.csv
  unit: GBP/MWh
  source: N2EX day-ahead (weekdays) and Elexon's system sell price, averaged from the copy in NickPTaylor/rbattery on GitHub
  licence: Summary figures only; the series is not included
imbalance_statistics:
  about: Half-hourly imbalance price in that winter
  origin: public
  value: {mean: 49.6, 5 %: 28.0, median: 40.0, 95 %: 110.0}
  unit: GBP/MWh
  source: Elexon, from the same copy
  licence: Summary figures only
shapes:
  about: Weekday shapes of plug loads, lighting and hot water
  origin: public
  file: shapes.csv
  source: US Department of Energy reference buildings (midrise apartment, medium office), as transcribed in ladybug-tools/uwg on GitHub
  licence: Figures published by the US government

# Assumed: prices
gas_price:
  about: Gas price
  origin: assumed
  value: 0.022
  unit: GBP/kWh
  range: [0.013, 0.03]
  reason: The paper cites a wholesale market in 2014, when monthly prices ran from 0.013 in July to 0.022 in January. The top adds transport
import_levy:
  about: Taxes and network charges on imports
  origin: assumed
  value: 0.04
  unit: GBP/kWh
  range: [0.01, 0.07]
  reason: Section 2.3 has them, but not their size. From a large user's to a household's
wear_price:
  about: Battery wear, each way
  origin: assumed
  value: 0.01
  unit: GBP/kWh
  range: [0.005, 0.03]
  reason: The paper has none. Cells at 60 to 300 GBP/kWh that last 5,000 to 6,000 cycles
call_hours:
  about: Longest reserve call
  origin: assumed
  value: 0.5
  unit: h
  choices: [0.5, 1.0, 2.0]
  reason: From one settlement period to the two hours of Britain's short-term operating reserve
call_probability:
  about: Chance that a step is called
  origin: assumed
  value: 0.02
  range: [0.005, 0.1]
  reason: From a call every few days to several a day

# Assumed: demand and weather
home_kwh:
  about: A home's electricity
  origin: assumed
  value: 11.0
  unit: kWh a day
  range: [8, 15]
  reason: A detached house in winter, not heated by electricity
hot_water_kwh:
  about: A home's hot water
  origin: assumed
  value: 5.0
  unit: kWh a day
  range: [3, 8]
  reason: 65 to 170 litres, warmed by 40 K
gains_kw:
  about: Mean heat from people and appliances
  origin: assumed
  value: 0.55
  unit: kW
  range: [0.35, 0.8]
  reason: Most of the home's electricity, and one to three people. It follows the electric load
solar_gains_kwh:
  about: Heat from the sun on a clear day
  origin: assumed
  value: 6.0
  unit: kWh a day
  range: [2, 12]
  reason: A few square metres of glass that face the winter sun
business_kw:
  about: Peak of all commercial and industrial load
  origin: assumed
  value: 3000.0
  unit: kW
  range: [2000, 4500]
  reason: In section 3.2.1 the microgrid imports, so its load must exceed its generation. The trunk's rating sets the top
office_share:
  about: Share of that peak with an office's shape; the rest is flat
  origin: assumed
  value: 0.2
  range: [0.0, 0.4]
  reason: Section 3.2.2 has low voltage even at night, so the load cannot have a strong daytime peak
wind_m_s:
  about: Mean wind speed at the turbine
  origin: assumed
  value: 7.0
  unit: m/s
  range: [5, 9]
  reason: From a poor British site to a good one
demand_spread:
  about: Standard deviation of a day's demand, as a share
  origin: assumed
  value: 0.08
  range: [0.03, 0.15]
  reason: The error of a day-ahead forecast for a few hundred customers
pool_days:
  about: Days in the pool of scenarios
  origin: assumed
  value: 200
  vary: false
  reason: About two winters. The seed below varies the pool
pool_seed:
  about: Seed of the pool
  origin: assumed
  value: 1
  range: [1, 1000]
  reason: Any seed is as good as another

# Assumed: the feeder
feeder_seed:
  about: Seed of the feeder
  origin: assumed
  value: 1
  range: [1, 1000]
  reason: Any seed is as good as another
cables:
  about: Aluminium cables of 185 mm² for the trunk, and 95 mm² for the spurs
  origin: assumed
  value: {trunk: {r_ohm_km: 0.164, x_ohm_km: 0.08, max_a: 335},
          spur: {r_ohm_km: 0.32, x_ohm_km: 0.087, max_a: 235}}
  vary: false
  reason: Usual sizes at 11 kV. Their length is calibrated
source_pu:
  about: Voltage at the substation
  origin: assumed
  value: 1.0
  unit: pu
  range: [1.0, 1.02]
  reason: At nominal, or a little above it to allow for the drop
power_factor:
  about: Power factor of homes and businesses
  origin: assumed
  value: 0.95
  range: [0.92, 0.99]
  reason: Equation 35 has no reactive power. PV, wind and the battery run at 1
tightness:
  about: Where the limits lie, from the worst of CS0 (0) to the worst with every CHP flat out (1)
  origin: assumed
  value: 0.5
  range: [0.05, 0.95]
  reason: The text says only that CS0 breaks them and that the CHPs can mend it

# Assumed: readings of the text
offer:
  about: The reserve offer
  origin: assumed
  value: one for all scenarios
  choices: [one for all scenarios, one for each]
  reason: Equation 33 lets it depend on the scenario, although it is sold ahead
battery_losses:
  about: The battery's round trip
  origin: assumed
  value: as in Table 3
  choices: [as in Table 3, as in Equation 11]
  reason: The table says 90 %, but the equation loses nothing

# Calibrated by rebuild.py
section_km:
  about: Mean length of a section of cable
  origin: calibrated
  value: 0.5
  unit: km
  anchor: K01
  reason: Puts 0.95 pu at that tightness
rating_a:
  about: Rating of the line from 226 to 227
  origin: calibrated
  value: 100.0
  unit: A
  anchor: K01
  reason: Puts the rating at that tightness. The paper's 1,000 A would be 19 MVA at 11 kV
