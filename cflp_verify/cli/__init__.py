"""The command line: it parses the arguments, calls the command's function, and writes the reports."""
