# A help desk of which nothing is known in advance: every input is learned from its events.
version: 1
name: desk
sources:
  calls:
    arrivals: learn
    to: agents
stations:
  agents:
    servers: learn
    service: learn
    patience: learn
