"""The commands. Each has a module with its public function and `add_flags`, which declares its flags.

A flag has the name of the function's keyword. The command line imports only the module of the chosen command.
"""

COMMANDS = {
    "paper": "audit the paper on the capacitated problem, claim by claim",
    "literature": "check the published results in the catalogue",
    "check": "prove or refute properties of mechanisms",
    "ratio": "find an exact approximation ratio, or check a formula for it",
    "equivalent": "decide whether two mechanisms always give the same outcome",
    "lower-bound": "find an adversary that forces a bound on every truthful mechanism, or check one",
    "bounds": "say whether the best lower bound and the best verified mechanism meet",
    "show": "print the rule that the provers are given, as short Python",
    "run": "show the outcome, costs and optimum on one profile",
    "crosscheck": "compare the symbolic encoding with the function itself",
    "claims": "check the claims in TOML files",
    "list": "list the built-in mechanisms, games, adversaries, properties and claims",
}
