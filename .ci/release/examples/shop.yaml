# A made-up workshop with every input given. Try: ./gemel simulate examples/shop.yaml --for 8h
version: 1
name: shop
zone: Europe/Madrid
sources:
  orders:
    arrivals: {exponential: {mean: 5m}}
    to: cut
stations:
  cut:
    servers: 2
    service: {uniform: {min: 2m, max: 10m}}
    patience: {weibull: {shape: 1.2, scale: 40m}}
    queue_limit: 10
    breakdowns: {up: {exponential: {mean: 4h}}, repair: {constant: 15m}}
    to: {pack: 0.9, cut: 0.1}
  pack:
    servers: 1
    service: {lognormal: {mean: 3m, sd: 1m}}
