# The twin of a simulated works.
version: 1
name: works
forecasts: {every: 6h, horizon: 6h, replications: 20}
sources:
  trays: {arrivals: learn, to: oven}
  plain: {arrivals: learn, to: cut}
  rush: {arrivals: {learn: exponential, drift: none}, priority: 1, to: cut}
  kits: {arrivals: {learn: weibull}, batch: learn, to: cut}
stations:
  cut:
    servers: {daily: {"06:00": 2, "20:00": 1}}
    preempt: resume
    service: {learn: lognormal}
    patience: {learn: exponential}
    balk: learn
    abandon_to: {cut: 0.3, exit: 0.7}
    transport: {learn: exponential, drift: none}
    split: 2
    to: join
  join:
    servers: 2
    assemble: {pieces: 2}
    service: {constant: 2m}
    to: learn
  pack:
    servers: learn
    wrap_up: {constant: 20s}
    service: learn
    classes: {rush: {service: {learn: gamma}}}
  oven: {servers: 2, service: learn}
