apiVersion: 1
providers:
  - name: cosprice
    type: file
    options: {path: /etc/grafana/dashboards}
