"""The `impactbench` command: arguments, progress and exit status. No science happens here."""
