# One queue and two servers, with made-up numbers. Try: gemel simulate model.yaml --for 8h
version: 1
name: queue
sources:
  customers:
    arrivals: {exponential: {mean: 3m}}   # the gaps between them; or learn, with a log
    to: desk
stations:
  desk:
    servers: 2
    service: {gamma: {shape: 2, mean: 5m}}
    service_level: 2m                     # reports the share that starts within this wait
