"""The `seqdiv` command: one subcommand a file, for parsing and printing only."""
