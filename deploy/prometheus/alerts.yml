groups:
  - name: cosprice
    rules:
      - alert: CospriceDown
        expr: absent(up{job="cosprice"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No replica of cosprice is up.}
      - alert: CospriceReplicaDown
        expr: up{job="cosprice"} == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is down."}
      - alert: CospriceInternalErrors
        expr: sum by (route) (increase(cosprice_http_requests_total{code="500"}[10m])) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.route }} answered 500. The log has the cause."}
      - alert: CospriceOverloaded
        expr: |
          sum(rate(cosprice_http_requests_total{route=~"/v1/.*", code=~"503|504"}[5m]))
            / sum(rate(cosprice_http_requests_total{route=~"/v1/.*"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "{{ $value | humanizePercentage }} of requests are refused or time out."}
      - alert: CospriceSlowQuotes
        expr: |
          histogram_quantile(0.99,
            sum by (le) (rate(cosprice_http_request_duration_seconds_bucket{route="/v1/price/european"}[5m]))) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations: {summary: The 99th percentile of European quotes is over 10 ms.}
      - alert: CospriceUnconverged
        # Prometheus keeps the name job for its own label, and renames the service's.
        expr: |
          sum by (exported_job) (rate(cosprice_unconverged_total[10m]))
            / sum by (exported_job) (rate(cosprice_compute_duration_seconds_count[10m])) > 0.05
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "{{ $value | humanizePercentage }} of {{ $labels.exported_job }} results miss their tolerance."}
      - alert: CospriceHighMemory
        expr: process_resident_memory_bytes{job="cosprice"} > 900 * 2^20
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} holds over 900 MiB."}
      - alert: CospriceLogsDropped
        expr: increase(cosprice_log_lines_dropped_total[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is losing log lines."}
