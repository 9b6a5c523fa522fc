# The shifts that `gemel roster` may use for the call centre.
station: agents
shrinkage: 20%
cost_per_hour: 22
shifts:
  full: {start: "07:00..12:00", length: 8h, breaks: {4h: 30m}}
  half: {start: "07:00..16:00", length: 4h, cost_per_hour: 25}
