# A made-up compute service that starts more workers when requests queue. See docs/rules.md.
version: 1
name: autoscaling
sources:
  requests:
    arrivals: {rate: 11/m}
    to: api
stations:
  api:
    servers: 4
    service: {lognormal: {mean: 20s, sd: 15s}}
rules:
  scale_out:
    when: api.waiting > 5
    delay: 1m                 # a worker takes this long to start
    until: api.waiting = 0
    until_for: 2m
    set: stations.api.servers=+3
