# The twin of clinic.yaml. It is told the staff, and learns the rest.
version: 1
name: clinic
sources:
  patients: {arrivals: learn, to: nurse}
stations:
  nurse: {servers: 2, service: learn, to: doctor}
  doctor: {servers: 3, service: learn, to: learn}
  xray: {servers: 1, service: learn, to: doctor}
