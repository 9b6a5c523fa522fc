# The twin of autoscaling.yaml. It is told the autoscaler, and learns the load.
version: 1
name: api
metrics: [api.p95_wait]
sources:
  requests: {arrivals: learn, to: api}
stations:
  api: {servers: 4, service: learn}
rules:
  scale_out: {when: api.waiting > 5, delay: 1m, until: api.waiting = 0, until_for: 2m, set: stations.api.servers=+3}
