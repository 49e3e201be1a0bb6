"""The command line: arguments in, text out. Each command imports the library only when it runs."""
