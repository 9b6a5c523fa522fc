# For the Compose example.
global: {scrape_interval: 15s}
rule_files: [rules.yaml]
scrape_configs:
  - job_name: gemel
    authorization: {credentials_file: /run/secrets/read-token}
    static_configs:
      - targets: ["gemel:8080"]
