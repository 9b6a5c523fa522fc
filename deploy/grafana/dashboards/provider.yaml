apiVersion: 1
providers:
  - {name: Gemel, type: file, options: {path: /etc/grafana/provisioning/dashboards}}
