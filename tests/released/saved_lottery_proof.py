from cflp_verify import adversary


@adversary
def found(unknown, setting):
    """The ratio is at least 3/2, with -n 2 -m 1 --randomized (distance, max)."""
    setting.require(setting.n == 2, "this proof is for n = 2.")
    # A lie is (true position, report): weight. No outcome takes a profile's weighted sum below at_least.
    unknown.weigh([0, 2], ratio=1, lies={}, at_least=1)
    unknown.weigh([1, 2], ratio=0, lies={(1, 0): 1, (2, 3): 1}, at_least=1)
    unknown.weigh([1, 3], ratio=1, lies={}, at_least=1)
