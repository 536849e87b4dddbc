"""What can be asked, and the way from a request to its finding.

A `Request` (requests.py) is a `Question` (kinds/) about some functions in one scope. scheduling.py shares the requests
among worker processes. Inside a worker, answering.py loads the user's functions and calls the question's prover.
"""
