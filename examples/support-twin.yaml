# The twin of support.yaml. It is told what may matter, and learns how much.
version: 1
name: support
attributes: {items: number, topic: category}
sources:
  buyers: {arrivals: learn, to: agents}
  owners: {arrivals: learn, to: agents}
stations:
  agents:
    teams:
      sales: {servers: learn, serves: [buyers]}
      mixed: {servers: learn, serves: [owners, buyers], after: {buyers: 30s}}
    service: {learn: auto, by: [items, topic, team]}
    patience: learn
    redial: learn
    to: {learn: auto, by: [topic], prior: {office: 1, exit: 1}}
  office:
    servers: unlimited
    service: {learn: auto, hours: learn}
