# For: promtool test rules rules-test.yaml
rule_files: [rules.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="gemel", instance="well"}', values: 1x400}
      - {series: 'up{job="gemel", instance="ill"}', values: 0x400}
      - {series: 'gemel_ready{model="well"}', values: 1x400}
      - {series: 'gemel_ready{model="ill"}', values: 0x400}
      - {series: 'gemel_lag_records{model="well"}', values: 900000-1000x400}
      - {series: 'gemel_lag_records{model="ill"}', values: 0+1000x400}
      - {series: 'gemel_silence_seconds{twin="well"}', values: 5x400}
      - {series: 'gemel_silence_seconds{twin="ill"}', values: 0+60x400}
      - {series: 'gemel_events_total{twin="well", outcome="accepted"}', values: 0+100x400}
      - {series: 'gemel_events_total{twin="well", outcome="rejected"}', values: 0+1x400}
      - {series: 'gemel_events_total{twin="ill", outcome="accepted"}', values: 0+100x400}
      - {series: 'gemel_events_total{twin="ill", outcome="rejected"}', values: 0+10x400}
      - {series: 'gemel_forecast_chance{twin="well", rule="long_waits"}', values: 0.1x400}
      - {series: 'gemel_forecast_chance{twin="ill", rule="long_waits"}', values: 0.9x400}
      - {series: 'gemel_forecast_coverage{twin="well", metric="a.arrivals"}', values: 0.9x400}
      - {series: 'gemel_forecast_coverage{twin="ill", metric="a.arrivals"}', values: 0.5x400}
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 390m
        exp_samples: [{labels: '{}', value: 7}]
      - expr: ALERTS{twin="well"} or ALERTS{model="well"} or ALERTS{instance="well"}
        eval_time: 390m
        exp_samples: []
