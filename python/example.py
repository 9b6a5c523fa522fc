"""Plots the next hours of a served examples/desk.yaml, as they are and with two more agents.

Usage: python example.py EVENTS.csv PLOT.png [URL]
"""

import sys

import matplotlib.pyplot as plt
import pandas

import gemel

events, picture, *url = sys.argv[1:]
desk = gemel.Client(*url).twin("desk")
print(desk.send(pandas.read_csv(events)))

forecasts = {
    "as it is": desk.forecast("4h", bands="30m"),
    "two more agents": desk.what_if({"stations.agents.servers": "+2"}, "4h", bands="30m"),
}
for label, forecast in forecasts.items():
    waits = forecast.bands("agents.mean_wait")
    plt.plot(waits.index, waits["q50"], label=label)
    plt.fill_between(waits.index, waits["q05"], waits["q95"], alpha=0.2)
plt.ylabel("mean wait in seconds, with its 90% interval")
plt.legend()
plt.gcf().autofmt_xdate()
plt.savefig(picture)

print(desk.plan("agents.mean_wait<20s", "4h", period="1h").periods)
