global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: cosprice
    static_configs:
      - targets: ["cosprice:8080"]
