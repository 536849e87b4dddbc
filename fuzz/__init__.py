"""A fuzzer, which compares cflp-verify's verdicts on generated claims with an independent reference."""
