"""Our speed beside peers and baselines. Run `python -m benchmarks` from the project root."""
