"""Reliability growth: failure logs, models fitted to them, and forecasts."""
