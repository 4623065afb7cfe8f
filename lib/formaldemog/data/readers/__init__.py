"""Users' files: any sheet becomes one long table, from which schedules are built."""
