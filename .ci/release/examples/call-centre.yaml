# A call centre with made-up numbers. Try: gemel simulate model.yaml --for 1d --bands 2h
version: 1
name: call-centre
zone: UTC                                 # the wall clock of the calendars
sources:
  regular:
    arrivals:
      rate: {weekly: {mon-fri: {"08:00": 60/h, "10:00": 100/h, "14:00": 70/h, "18:00": 0}}}
    to: agents
  premium:
    arrivals:
      rate: {weekly: {mon-fri: {"08:00": 15/h, "18:00": 0}}}
    priority: 1                           # answered first
    to: agents
stations:
  agents:
    servers:
      weekly: {mon-fri: {"08:00": 6, "10:00": 8, "14:00": 7, "18:15": 0}}
      holidays: [2026-12-25]
    service: {lognormal: {mean: 3m, sd: 3m}}
    wrap_up: {exponential: {mean: 30s}}   # the agent's notes after a call
    patience: {weibull: {shape: 0.9, scale: 5m}}
    balk: {5: 0.2, 10: 0.6}               # the share that hangs up at once, from so many waiting
    abandon_to: {agents: 0.2, exit: 0.8}  # some ring again
    service_level: 20s
    to: {experts: 0.1, exit: 0.9}
    classes:
      premium: {service: {lognormal: {mean: 4m, sd: 3m}}}
  experts:
    servers: {weekly: {mon-fri: {"08:00": 2, "19:00": 0}}}
    service: {gamma: {shape: 2, mean: 8m}}
