"""Count extracted rules in shards, in memory as far as it goes. training/tables.py drives it."""
