# Untried: no container engine was at hand. A twin with its embedded broker, Prometheus and Grafana.
# In this folder:
#   mkdir secrets && for name in token read-token send-token; do openssl rand -hex 24 > secrets/$name; done
#   docker compose up
services:
  gemel:
    build: {context: .., dockerfile: deploy/Containerfile}
    command: >
      serve /models/desk.yaml --host 0.0.0.0 --allow-host gemel --data /data
      --token-file /run/secrets/token
      --read-token-file /run/secrets/read-token
      --send-token-file /run/secrets/send-token
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["../examples/desk.yaml:/models/desk.yaml:ro", "data:/data"]
    secrets: [token, read-token, send-token]
    stop_grace_period: 1m
  prometheus:
    image: docker.io/prom/prometheus:v3.5.0
    command: --config.file=/config/prometheus.yaml
    volumes: ["./prometheus:/config:ro"]
    secrets: [read-token]
  grafana:
    image: docker.io/grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["./grafana:/etc/grafana/provisioning:ro"]
volumes:
  data:
secrets:
  token: {file: secrets/token}
  read-token: {file: secrets/read-token}
  send-token: {file: secrets/send-token}
