# A production line with made-up numbers. Try: gemel simulate model.yaml --for 5d
version: 1
name: production-line
pools:
  operators: {daily: {"06:00": 2, "22:00": 0}}   # shared by the stations that need one
sources:
  orders:
    arrivals: {rate: {daily: {"06:00": 1.5/h, "20:00": 0}}}
    batch: {discrete_uniform: {min: 1, max: 5}}  # sheets in an order
    to: cut
stations:
  cut:
    servers: 1
    needs: operators
    setup: {constant: 1m}
    service: {triangular: {min: 2m, mode: 3m, max: 6m}}
    split: 2                                     # each sheet becomes two panels
    to: {shortest: [press1, press2]}
  press1: &press
    servers: 1
    queue_limit: 4                               # when it is full, the cutter is blocked
    service: {uniform: {min: 4m, max: 8m}}
    breakdowns: {up: {weibull: {shape: 1.5, scale: 8h}}, repair: {lognormal: {mean: 20m, sd: 10m}}}
    conveyor: {time: 2m, places: 6}
    to: oven
  press2: *press
  oven:
    servers: {daily: {"06:00": 1, "22:00": 0}}
    in_hand: resume                              # a load in the oven at 22:00 waits for the morning
    batch: {size: 8, min: 6, max_wait: 30m}
    service: {constant: 25m}
    transport: {exponential: {mean: 3m}}
    to: join
  join:
    servers: 2
    needs: operators
    assemble: {pieces: 2}                        # the two panels of one sheet
    service: {gamma: {shape: 4, mean: 6m}}
