# The twin of examples/shop.yaml, for counters of completions alone.
version: 1
name: shop
sources:
  orders: {arrivals: learn, to: cut}
stations:
  cut:
    servers: learn
    service: learn
    patience: {weibull: {shape: 1.2, scale: 40m}}
    to: {learn: auto, prior: {pack: 9, cut: 1}}
  pack: {servers: 1, service: {learn: lognormal}}
