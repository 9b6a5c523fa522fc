# Alert rules for Gemel. Add this file to Prometheus's rule_files, and name the scrape job gemel.
groups:
  - name: gemel
    rules:
      - alert: GemelDown
        expr: up{job="gemel"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer"}
      - alert: GemelNotReady
        expr: gemel_ready == 0
        for: 10m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.model }} is not ready; GET /health says why"}
      - alert: GemelFallingBehind
        expr: gemel_lag_records > 10000 and deriv(gemel_lag_records[10m]) >= 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.model }} is not catching up with its topic"}
      # Lengthen this for a site that closes at night.
      - alert: GemelFeedSilent
        expr: gemel_silence_seconds > 3600
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.twin }} has accepted no event for an hour"}
      - alert: GemelEventsRejected
        expr: |
          sum by (twin) (rate(gemel_events_total{outcome="rejected"}[15m]))
            > 0.05 * sum by (twin) (rate(gemel_events_total{outcome=~"accepted|rejected"}[15m]))
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.twin }} rejects over 5% of its events"}
      - alert: GemelTroubleAhead
        expr: gemel_forecast_chance > 0.7
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.twin }}: {{ $labels.rule }} has a chance of {{ $value | humanizePercentage }}"
      - alert: GemelIntervalsTooNarrow
        expr: gemel_forecast_coverage < 0.7
        for: 6h
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.twin }}: the 90% intervals of {{ $labels.metric }} hold under 70%"}
