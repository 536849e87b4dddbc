from cflp_verify import adversary


def moved(profile, agent, position):
    return [*profile[:agent], position, *profile[agent + 1 :]]


@adversary
def found(unknown, setting):
    """The ratio is at least 3, with -m 2 -k 4 (distance, social)."""
    setting.require(setting.n == 8, "this proof is for n = 8.")
    p1 = [0] * 3 + [2] * 5
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 7, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 7, served2[7])
    unknown(p3)
    p4 = moved(p1, 7, served1[4] / 2 + unknown.slack / 100)
    unknown(p4)
