# A walk-in clinic with made-up numbers. See docs/guide-clinic.md.
version: 1
name: clinic
sources:
  patients:
    arrivals: {rate: {daily: {"08:00": 13/h, "12:00": 9/h, "18:00": 0}}}
    to: nurse
stations:
  nurse:
    servers: 2
    service: {gamma: {shape: 4, mean: 6m}}
    to: doctor
  doctor:
    servers: 3
    service: {lognormal: {mean: 12m, sd: 6m}}
    to: {xray: 0.2, exit: 0.8}
  xray:
    servers: 1
    service: {gamma: {shape: 6, mean: 10m}}
    to: doctor
