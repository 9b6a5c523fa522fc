# The twin of a simulated help desk.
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
