# A made-up help desk. It stands in for a real one: `simulate --log` writes its log.
version: 1
name: plant
sources:
  calls:
    arrivals: {exponential: {mean: 40s}}
    to: agents
stations:
  agents:
    servers:
      daily: {"08:00": 6, "20:00": 5}
    service: {lognormal: {mean: 3m, sd: 2m}}
    patience: {weibull: {shape: 1.2, scale: 5m}}
