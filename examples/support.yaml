# A made-up support centre whose work depends on its calls. See docs/attributes.md and docs/teams.md.
version: 1
name: support
attributes: {items: number, topic: category}
metrics: [agents.p95_wait]
sources:
  buyers:
    arrivals: {rate: 30/h}
    to: agents
    attributes: {items: {1: 6, 2: 3, 5: 1}, topic: {billing: 0.3, other: 0.7}}
  owners:
    arrivals: {rate: 20/h}
    to: agents
    attributes: {items: 1, topic: {billing: 0.5, other: 0.5}}
    appointments: {no_show: 0.1, lateness: {normal: {mean: 1m, sd: 2m}}}
stations:
  agents:
    teams:
      sales: {servers: 2, serves: [buyers]}
      mixed: {servers: 2, serves: [owners, buyers], after: {buyers: 30s}, speed: {buyers: 0.8}}
    service: {gamma: {shape: 4, mean: 90s}, plus: {items: 20s}, by: {topic: {billing: 1.5}}}
    patience: {exponential: {mean: 5m}}
    redial: {chance: 0.4, after: {exponential: {mean: 10m}}}
    to: {by: {topic: {billing: {office: 0.5, exit: 0.5}, otherwise: exit}}}
  office:
    servers: unlimited
    service: {exponential: {mean: 2h}, hours: {weekly: {mon-fri: {"08:00": 1, "17:00": 0}}}}
