# The job shop of Law's "Simulation Modeling and Analysis": a job comes every quarter of an hour,
# and is of one of three types. Try: gemel simulate model.yaml --for 365d --warmup 100d
version: 1
name: job-shop
sources:                                  # each type is a class, with its own way through the shop
  type1: {arrivals: {rate: 1.2/h}, route: [group3, group1, group2, group5]}
  type2: {arrivals: {rate: 2.0/h}, route: [group4, group1, group3]}
  type3: {arrivals: {rate: 0.8/h}, route: [group2, group5, group1, group4, group3]}
stations:
  group1:
    servers: 3
    classes:                              # and its own times; service: learn would learn them
      type1: {service: {erlang: {shape: 2, mean: 0.6h}}}
      type2: {service: {erlang: {shape: 2, mean: 0.8h}}}
      type3: {service: {erlang: {shape: 2, mean: 0.7h}}}
  group2:
    servers: 2
    classes:
      type1: {service: {erlang: {shape: 2, mean: 0.85h}}}
      type3: {service: {erlang: {shape: 2, mean: 1.2h}}}
  group3:
    servers: 4
    classes:
      type1: {service: {erlang: {shape: 2, mean: 0.5h}}}
      type2: {service: {erlang: {shape: 2, mean: 0.75h}}}
      type3: {service: {erlang: {shape: 2, mean: 1.0h}}}
  group4:
    servers: 3
    classes:
      type2: {service: {erlang: {shape: 2, mean: 1.1h}}}
      type3: {service: {erlang: {shape: 2, mean: 0.9h}}}
  group5:
    servers: 1
    classes:
      type1: {service: {erlang: {shape: 2, mean: 0.5h}}}
      type3: {service: {erlang: {shape: 2, mean: 0.25h}}}
