version: 1
name: repairs
sources:
  jobs: {arrivals: {constant: 1h}, route: [best, named, stacked, empirical, learned]}
stations:
  best: {servers: 9, service: {posterior: fit.json, group: day}}
  named: {servers: 9, service: {posterior: fit.json, group: night, family: lognormal}}
  stacked: {servers: 9, service: {posterior: fit.json, group: night, family: stacked}}
  empirical: {servers: 9, service: {posterior: fit.json, group: day, family: empirical}}
  learned: {servers: 9, service: {learn: gamma, prior: {posterior: fit.json, group: night}}}
