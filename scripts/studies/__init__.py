"""The code behind scripts/benchmark, scripts/scaling-study and scripts/fetch-netlib."""
