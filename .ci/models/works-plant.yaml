# A simulated works with most mechanisms.
version: 1
name: works
sources:
  plain: {arrivals: {rate: {daily: {"06:00": 12/h, "20:00": 1/h}}}, to: cut}
  rush: {arrivals: {exponential: {mean: 40m}}, priority: 1, to: cut}
  kits: {arrivals: {gamma: {shape: 3, mean: 1h}}, batch: {discrete_uniform: {min: 1, max: 3}}, to: cut}
stations:
  cut:
    servers: {daily: {"06:00": 2, "20:00": 1}}
    preempt: resume
    service: {lognormal: {mean: 5m, sd: 3m}}
    patience: {exponential: {mean: 30m}}
    balk: {2: 0.3}
    abandon_to: {cut: 0.3, exit: 0.7}
    transport: {exponential: {mean: 4m}}
    split: 2
    to: join
  join:
    servers: 2
    assemble: {pieces: 2}
    service: {constant: 2m}
    to: {pack: 0.8, exit: 0.2}
  pack:
    servers: 2
    wrap_up: {constant: 20s}
    service: {gamma: {shape: 2, mean: 6m}}
    classes: {rush: {service: {gamma: {shape: 2, mean: 3m}}}}
