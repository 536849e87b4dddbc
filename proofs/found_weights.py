"""Lower bounds for randomized mechanisms, which bounds.toml names. The search found their weights.

Each call of `unknown.weigh` gives one profile's part in a weighted sum of inequalities, as docs/lower-bounds.md
explains. In `lies`, a pair of a true position and a report maps to the weight of that lie.
"""

from cflp_verify import Number, Setting, UnknownMechanism, adversary


@adversary
def both_ends_move(unknown: UnknownMechanism, setting: Setting) -> None:
    """Name five profiles in which the two ends of one block move. Their weights are left for the solver to find."""
    k = setting.k
    far = [10_000 * (1 + agent // k) for agent in range(setting.n - k)]
    for low, high in ((0, 2), (0, 3), (1, 2), (1, 3), (2, 3)):
        unknown([low, *[1] * (k - 2), high, *far])


@adversary
def social_n4_m2_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 4, "this proof is for n = 4.")
    unknown.weigh([0, 3, 3, 5], ratio=15632, lies={(5, Number(21, 4)): 55866}, at_least=16760)
    unknown.weigh([0, 3, 3, 6], ratio=12224, lies={}, at_least=0)
    unknown.weigh([1, 3, 3, 6], ratio=14734, lies={(1, Number(3, 4)): 61392}, at_least=Number(36833, 2))
    unknown.weigh([2, 2, 3, 3], ratio=1000000000, lies={}, at_least=0)
    unknown.weigh([0, 3, 3, Number(9, 2)], ratio=85798, lies={(Number(9, 2), Number(19, 4)): 85798}, at_least=257394)
    unknown.weigh(
        [0, 3, 3, Number(11, 2)], ratio=30438, lies={(Number(11, 2), Number(23, 4)): 14669}, at_least=Number(17603, 4)
    )
    unknown.weigh([Number(1, 2), 3, 3, 6], ratio=24448, lies={(Number(1, 2), Number(1, 4)): 24448}, at_least=0)
    unknown.weigh([Number(3, 2), 3, 3, 6], ratio=91351, lies={(Number(3, 2), Number(5, 4)): 91351}, at_least=274053)
    unknown.weigh([0, 3, 3, 3], ratio=1000000000, lies={}, at_least=0)
    unknown.weigh([0, 3, 3, Number(19, 4)], ratio=14300, lies={(Number(19, 4), 5): 71498}, at_least=Number(42899, 2))
    unknown.weigh([0, 3, 3, Number(21, 4)], ratio=10760, lies={(Number(21, 4), Number(11, 2)): 45107}, at_least=12881)
    unknown.weigh([0, 3, 3, Number(23, 4)], ratio=2445, lies={(Number(23, 4), 6): 12224}, at_least=Number(14669, 4))
    unknown.weigh([Number(1, 4), 3, 3, 6], ratio=12224, lies={(Number(1, 4), 0): 12224}, at_least=0)
    unknown.weigh([Number(3, 4), 3, 3, 6], ratio=12496, lies={(Number(3, 4), Number(1, 2)): 48896}, at_least=13650)
    unknown.weigh([Number(5, 4), 3, 3, 6], ratio=15225, lies={(Number(5, 4), 1): 76126}, at_least=Number(91349, 4))
    unknown.weigh([1, 1, 3, 3], ratio=1000000000, lies={}, at_least=0)
    unknown.weigh(
        [Number(1, 4), 3, 3, 5],
        ratio=5093,
        lies={(Number(1, 4), 0): 4458, (5, Number(11, 2)): 15280},
        at_least=Number(38123, 4),
    )
    unknown.weigh(
        [Number(1, 2), 3, 3, 5],
        ratio=4366,
        lies={(Number(1, 2), Number(1, 4)): 2619, (5, Number(21, 4)): 24448, (5, Number(11, 2)): 6112},
        at_least=8731,
    )
    unknown.weigh([3, 3, 3, 6], ratio=1000000000, lies={}, at_least=0)
    unknown.weigh(
        [1, 3, 3, Number(11, 2)],
        ratio=5457,
        lies={(1, Number(3, 4)): 38200, (Number(11, 2), Number(23, 4)): 3274},
        at_least=Number(43653, 4),
    )
    unknown.weigh([1, 3, 3, Number(23, 4)], ratio=819, lies={(Number(23, 4), 6): 2456}, at_least=Number(1639, 2))
    unknown.weigh(
        [Number(1, 4), 3, 3, Number(9, 2)], ratio=24448, lies={(Number(9, 2), 5): 20373}, at_least=Number(134463, 2)
    )
    unknown.weigh(
        [Number(1, 2), 3, 3, Number(9, 2)],
        ratio=65486,
        lies={(Number(9, 2), Number(19, 4)): 43657},
        at_least=Number(327429, 2),
    )
    unknown.weigh([3, 3, 3, Number(9, 2)], ratio=1000000000, lies={}, at_least=0)
    unknown.weigh(
        [Number(1, 4), 3, 3, Number(11, 2)],
        ratio=3056,
        lies={(Number(1, 4), 0): 27504, (Number(11, 2), 6): 12224},
        at_least=0,
    )
    unknown.weigh(
        [Number(1, 2), 3, 3, Number(11, 2)],
        ratio=3396,
        lies={(Number(1, 2), Number(1, 4)): 30560, (Number(11, 2), 6): 24448},
        at_least=0,
    )
    unknown.weigh(
        [Number(3, 4), 3, 3, Number(11, 2)],
        ratio=4244,
        lies={(Number(3, 4), Number(1, 2)): 33956, (Number(11, 2), 6): 3396},
        at_least=9548,
    )
    unknown.weigh(
        [Number(5, 4), 3, 3, Number(11, 2)], ratio=10914, lies={(Number(5, 4), 1): 43657}, at_least=Number(54569, 4)
    )
    unknown.weigh(
        [Number(3, 2), 3, 3, Number(11, 2)], ratio=81857, lies={(Number(3, 2), Number(5, 4)): 54571}, at_least=204642
    )
    unknown.weigh(
        [Number(1, 2), 3, 3, Number(19, 4)], ratio=8731, lies={(Number(19, 4), 5): 34926}, at_least=Number(43653, 4)
    )
    unknown.weigh(
        [Number(1, 2), 3, 3, Number(21, 4)],
        ratio=2716,
        lies={(Number(1, 2), 0): 2173, (Number(21, 4), Number(11, 2)): 21732},
        at_least=6110,
    )


@adversary
def social_n5_m2_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 5, "this proof is for n = 5.")
    unknown.weigh([0, 8, 8, 8, 11], ratio=25398, lies={(11, 12): 42330}, at_least=203184)
    unknown.weigh([0, 8, 8, 8, 12], ratio=10583, lies={(12, 13): 31748}, at_least=42334)
    unknown.weigh([0, 8, 8, 8, 13], ratio=7937, lies={(13, 14): 23811}, at_least=31748)
    unknown.weigh([0, 8, 8, 8, 14], ratio=8454, lies={(14, 15): 15357}, at_least=20477)
    unknown.weigh([0, 8, 8, 8, 15], ratio=15357, lies={}, at_least=0)
    unknown.weigh([1, 8, 8, 8, 11], ratio=28071, lies={(11, 12): 37428}, at_least=196497)
    unknown.weigh([1, 8, 8, 8, 12], ratio=10694, lies={(12, 13): 26734}, at_least=37428)
    unknown.weigh([1, 8, 8, 8, 13], ratio=7638, lies={(13, 14): 19096}, at_least=26732)
    unknown.weigh([1, 8, 8, 8, 14], ratio=2122, lies={(1, 0): 3334, (14, 15): 16974}, at_least=19096)
    unknown.weigh([1, 8, 8, 8, 15], ratio=1617, lies={(1, 0): 15357, (15, 16): 15357}, at_least=0)
    unknown.weigh([1, 8, 8, 8, 16], ratio=15357, lies={}, at_least=0)
    unknown.weigh([2, 8, 8, 8, 15], ratio=2122, lies={(2, 1): 16974, (15, 16): 3334}, at_least=19096)
    unknown.weigh([2, 8, 8, 8, 16], ratio=8454, lies={(2, 1): 15357}, at_least=20477)
    unknown.weigh([3, 8, 8, 8, 15], ratio=7638, lies={(3, 2): 19096}, at_least=26732)
    unknown.weigh([3, 8, 8, 8, 16], ratio=7937, lies={(3, 2): 23811}, at_least=31748)
    unknown.weigh([4, 8, 8, 8, 15], ratio=10694, lies={(4, 3): 26734}, at_least=37428)
    unknown.weigh([4, 8, 8, 8, 16], ratio=10583, lies={(4, 3): 31748}, at_least=42334)
    unknown.weigh([5, 8, 8, 8, 15], ratio=28071, lies={(5, 4): 37428}, at_least=196497)
    unknown.weigh([5, 8, 8, 8, 16], ratio=25398, lies={(5, 4): 42330}, at_least=203184)


@adversary
def social_n6_m2_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 6, "this proof is for n = 6.")
    unknown.weigh([-1, -1, -1, -1, 3, 3], ratio=38035, lies={}, at_least=Number(-152131, 8))
    unknown.weigh([-1, -1, -1, 0, 3, 3], ratio=246929, lies={(0, Number(-1, 8)): 246929}, at_least=1481574)
    unknown.weigh(
        [-1, -1, -1, Number(-1, 2), 3, 3],
        ratio=4752,
        lies={(Number(-1, 2), Number(-5, 8)): 175830},
        at_least=Number(-38019, 4),
    )
    unknown.weigh(
        [-1, -1, -1, Number(-3, 4), 3, 3], ratio=3711, lies={(Number(-3, 4), -1): 152139}, at_least=Number(-59361, 8)
    )
    unknown.weigh(
        [-1, -1, -1, Number(-1, 4), 3, 3],
        ratio=6254,
        lies={(Number(-1, 4), Number(-3, 8)): 206379},
        at_least=Number(-100067, 8),
    )
    unknown.weigh(
        [-1, -1, -1, Number(-5, 8), 3, 3],
        ratio=4187,
        lies={(Number(-5, 8), Number(-3, 4)): 163271},
        at_least=Number(-33481, 4),
    )
    unknown.weigh(
        [-1, -1, -1, Number(-3, 8), 3, 3],
        ratio=5431,
        lies={(Number(-3, 8), Number(-1, 2)): 190086},
        at_least=Number(-86897, 8),
    )
    unknown.weigh(
        [-1, -1, -1, Number(-1, 8), 3, 3],
        ratio=7263,
        lies={(Number(-1, 8), Number(-1, 4)): 225141},
        at_least=Number(-29049, 2),
    )
    unknown.weigh([-1, -1, -1, -1, -1, -1], ratio=1000000000, lies={}, at_least=0)


@adversary
def social_n6_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 6, "this proof is for n = 6.")
    unknown.weigh([0, 8, 8, 8, 8, 11], ratio=26280, lies={(11, 12): 43800}, at_least=210240)
    unknown.weigh([0, 8, 8, 8, 8, 12], ratio=10950, lies={(12, 13): 32850}, at_least=43800)
    unknown.weigh([0, 8, 8, 8, 8, 13], ratio=8213, lies={(13, 14): 24637}, at_least=32850)
    unknown.weigh([0, 8, 8, 8, 8, 14], ratio=8956, lies={(14, 15): 15682}, at_least=20915)
    unknown.weigh([0, 8, 8, 8, 8, 15], ratio=15682, lies={}, at_least=0)
    unknown.weigh([1, 8, 8, 8, 8, 11], ratio=27082, lies={(11, 12): 36109}, at_least=189573)
    unknown.weigh([1, 8, 8, 8, 8, 12], ratio=10317, lies={(12, 13): 25792}, at_least=36109)
    unknown.weigh([1, 8, 8, 8, 8, 13], ratio=7369, lies={(13, 14): 18423}, at_least=25791)
    unknown.weigh([1, 8, 8, 8, 8, 14], ratio=1535, lies={(1, 0): 3728, (14, 15): 16888}, at_least=18417)
    unknown.weigh([1, 8, 8, 8, 8, 15], ratio=1206, lies={(1, 0): 15682, (15, 16): 15682}, at_least=-8)
    unknown.weigh([1, 8, 8, 8, 8, 16], ratio=15682, lies={}, at_least=0)
    unknown.weigh([2, 8, 8, 8, 8, 15], ratio=1535, lies={(2, 1): 16888, (15, 16): 3728}, at_least=18417)
    unknown.weigh([2, 8, 8, 8, 8, 16], ratio=8956, lies={(2, 1): 15682}, at_least=20915)
    unknown.weigh([3, 8, 8, 8, 8, 15], ratio=7369, lies={(3, 2): 18423}, at_least=25791)
    unknown.weigh([3, 8, 8, 8, 8, 16], ratio=8213, lies={(3, 2): 24637}, at_least=32850)
    unknown.weigh([4, 8, 8, 8, 8, 15], ratio=10317, lies={(4, 3): 25792}, at_least=36109)
    unknown.weigh([4, 8, 8, 8, 8, 16], ratio=10950, lies={(4, 3): 32850}, at_least=43800)
    unknown.weigh([5, 8, 8, 8, 8, 15], ratio=27082, lies={(5, 4): 36109}, at_least=189573)
    unknown.weigh([5, 8, 8, 8, 8, 16], ratio=26280, lies={(5, 4): 43800}, at_least=210240)


@adversary
def social_n7_m2_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 7, "this proof is for n = 7.")
    unknown.weigh([0] * 2 + [3] * 5, ratio=115, lies={}, at_least=Number(-345, 2))
    unknown.weigh([0] * 2 + [Number(5, 2)] + [3] * 4, ratio=23, lies={(Number(5, 2), 3): 575}, at_least=Number(-69, 2))
    unknown.weigh(
        [0] * 2 + [Number(9, 4)] + [3] * 4, ratio=728, lies={(Number(9, 4), Number(19, 8)): 728}, at_least=3276
    )
    unknown.weigh(
        [0] * 2 + [Number(19, 8)] + [3] * 4, ratio=28, lies={(Number(19, 8), Number(5, 2)): 644}, at_least=-42
    )
    unknown.weigh([Number(5, 2)] * 3 + [3] * 4, ratio=2107000, lies={}, at_least=0)


@adversary
def social_n7_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 7, "this proof is for n = 7.")
    unknown.weigh([0] * 2 + [8] * 3 + [13] + [16], ratio=8, lies={(13, 14): 8}, at_least=144)
    unknown.weigh([0] * 2 + [8] * 3 + [14] + [16], ratio=4, lies={(14, 15): 8}, at_least=64)
    unknown.weigh([0] * 2 + [8] * 3 + [15] + [16], ratio=2, lies={(15, 16): 6}, at_least=24)
    unknown.weigh([0] * 2 + [8] * 3 + [16] * 2, ratio=3, lies={}, at_least=0)
    unknown.weigh([0] + [1] + [8] * 3 + [16] * 2, ratio=2, lies={(1, 0): 6}, at_least=24)
    unknown.weigh([0] + [2] + [8] * 3 + [16] * 2, ratio=4, lies={(2, 1): 8}, at_least=64)
    unknown.weigh([0] + [3] + [8] * 3 + [16] * 2, ratio=8, lies={(3, 2): 8}, at_least=144)


@adversary
def social_n7_m2_k6(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 7, "this proof is for n = 7.")
    unknown.weigh([0] + [8] * 5 + [11], ratio=26787, lies={(11, 12): 44645}, at_least=214296)
    unknown.weigh([0] + [8] * 5 + [12], ratio=11161, lies={(12, 13): 33484}, at_least=44643)
    unknown.weigh([0] + [8] * 5 + [13], ratio=8371, lies={(13, 14): 25113}, at_least=33484)
    unknown.weigh([0] + [8] * 5 + [14], ratio=9241, lies={(14, 15): 15872}, at_least=21158)
    unknown.weigh([0] + [8] * 5 + [15], ratio=15872, lies={}, at_least=0)
    unknown.weigh([1] + [8] * 5 + [11], ratio=26513, lies={(11, 12): 35350}, at_least=185589)
    unknown.weigh([1] + [8] * 5 + [12], ratio=10100, lies={(12, 13): 25250}, at_least=35350)
    unknown.weigh([1] + [8] * 5 + [13], ratio=7214, lies={(13, 14): 18036}, at_least=25248)
    unknown.weigh([1] + [8] * 5 + [14], ratio=1203, lies={(1, 0): 3951, (14, 15): 16833}, at_least=18036)
    unknown.weigh([1] + [8] * 5 + [15], ratio=962, lies={(1, 0): 15872, (15, 16): 15872}, at_least=4)
    unknown.weigh([1] + [8] * 5 + [16], ratio=15872, lies={}, at_least=0)
    unknown.weigh([2] + [8] * 5 + [15], ratio=1203, lies={(2, 1): 16833, (15, 16): 3951}, at_least=18036)
    unknown.weigh([2] + [8] * 5 + [16], ratio=9241, lies={(2, 1): 15872}, at_least=21158)
    unknown.weigh([3] + [8] * 5 + [15], ratio=7214, lies={(3, 2): 18036}, at_least=25248)
    unknown.weigh([3] + [8] * 5 + [16], ratio=8371, lies={(3, 2): 25113}, at_least=33484)
    unknown.weigh([4] + [8] * 5 + [15], ratio=10100, lies={(4, 3): 25250}, at_least=35350)
    unknown.weigh([4] + [8] * 5 + [16], ratio=11161, lies={(4, 3): 33484}, at_least=44643)
    unknown.weigh([5] + [8] * 5 + [15], ratio=26513, lies={(5, 4): 35350}, at_least=185589)
    unknown.weigh([5] + [8] * 5 + [16], ratio=26787, lies={(5, 4): 44645}, at_least=214296)


@adversary
def social_n8_m2_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    unknown.weigh([0] * 3 + [2] + [3] * 4, ratio=4050, lies={(2, Number(9, 4)): 8100}, at_least=24300)
    unknown.weigh([0] * 3 + [3] * 5, ratio=748, lies={}, at_least=-561)
    unknown.weigh(
        [0] * 3 + [Number(5, 2)] + [3] * 4, ratio=330, lies={(Number(5, 2), Number(11, 4)): 4620}, at_least=-990
    )
    unknown.weigh([0] * 4 + [3] * 4, ratio=12989000, lies={}, at_least=0)
    unknown.weigh(
        [0] * 3 + [Number(9, 4)] + [3] * 4, ratio=540, lies={(Number(9, 4), Number(5, 2)): 5940}, at_least=-1620
    )
    unknown.weigh([0] * 3 + [Number(11, 4)] + [3] * 4, ratio=220, lies={(Number(11, 4), 3): 3740}, at_least=-660)


@adversary
def social_n8_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    unknown.weigh([-1] * 2 + [2] + [3] * 5, ratio=60, lies={(2, Number(5, 2)): 60}, at_least=360)
    unknown.weigh([-1] * 2 + [3] * 6, ratio=7, lies={}, at_least=-14)
    unknown.weigh([-1] * 2 + [Number(5, 2)] + [3] * 5, ratio=6, lies={(Number(5, 2), 3): 42}, at_least=-12)


@adversary
def social_n8_m2_k6(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    unknown.weigh([0] * 2 + [8] * 4 + [12] + [16], ratio=3, lies={(12, 13): 6}, at_least=60)
    unknown.weigh([0] * 2 + [8] * 4 + [13] + [16], ratio=2, lies={(13, 14): 6}, at_least=32)
    unknown.weigh([0] * 2 + [8] * 4 + [14] + [16], ratio=3, lies={(14, 16): 6}, at_least=48)
    unknown.weigh([0] * 2 + [8] * 4 + [16] * 2, ratio=3, lies={}, at_least=0)
    unknown.weigh([0] + [2] + [8] * 4 + [16] * 2, ratio=3, lies={(2, 0): 6}, at_least=48)
    unknown.weigh([0] + [3] + [8] * 4 + [16] * 2, ratio=2, lies={(3, 2): 6}, at_least=32)
    unknown.weigh([0] + [4] + [8] * 4 + [16] * 2, ratio=3, lies={(4, 3): 6}, at_least=60)


@adversary
def social_n8_m2_k7(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    unknown.weigh([0] + [8] * 6 + [11], ratio=27116, lies={(11, 12): 45194}, at_least=216928)
    unknown.weigh([0] + [8] * 6 + [12], ratio=11299, lies={(12, 13): 33896}, at_least=45198)
    unknown.weigh([0] + [8] * 6 + [13], ratio=8474, lies={(13, 14): 25422}, at_least=33896)
    unknown.weigh([0] + [8] * 6 + [14], ratio=9426, lies={(14, 15): 15996}, at_least=21329)
    unknown.weigh([0] + [8] * 6 + [15], ratio=15996, lies={}, at_least=0)
    unknown.weigh([1] + [8] * 6 + [11], ratio=26143, lies={(11, 12): 34857}, at_least=183000)
    unknown.weigh([1] + [8] * 6 + [12], ratio=9959, lies={(12, 13): 24898}, at_least=34856)
    unknown.weigh([1] + [8] * 6 + [13], ratio=7114, lies={(13, 14): 17784}, at_least=24898)
    unknown.weigh([1] + [8] * 6 + [14], ratio=988, lies={(1, 0): 4093, (14, 15): 16796}, at_least=17783)
    unknown.weigh([1] + [8] * 6 + [15], ratio=800, lies={(1, 0): 15996, (15, 16): 15996}, at_least=0)
    unknown.weigh([1] + [8] * 6 + [16], ratio=15996, lies={}, at_least=0)
    unknown.weigh([2] + [8] * 6 + [15], ratio=988, lies={(2, 1): 16796, (15, 16): 4093}, at_least=17783)
    unknown.weigh([2] + [8] * 6 + [16], ratio=9426, lies={(2, 1): 15996}, at_least=21329)
    unknown.weigh([3] + [8] * 6 + [15], ratio=7114, lies={(3, 2): 17784}, at_least=24898)
    unknown.weigh([3] + [8] * 6 + [16], ratio=8474, lies={(3, 2): 25422}, at_least=33896)
    unknown.weigh([4] + [8] * 6 + [15], ratio=9959, lies={(4, 3): 24898}, at_least=34856)
    unknown.weigh([4] + [8] * 6 + [16], ratio=11299, lies={(4, 3): 33896}, at_least=45198)
    unknown.weigh([5] + [8] * 6 + [15], ratio=26143, lies={(5, 4): 34857}, at_least=183000)
    unknown.weigh([5] + [8] * 6 + [16], ratio=27116, lies={(5, 4): 45194}, at_least=216928)


@adversary
def social_n10_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 10, "this proof is for n = 10.")
    unknown.weigh([0] * 6 + [3] * 4, ratio=238, lies={}, at_least=-238)
    unknown.weigh([0] * 5 + [1] + [3] * 4, ratio=1584, lies={(1, Number(3, 4)): 3168}, at_least=9504)
    unknown.weigh(
        [0] * 5 + [Number(1, 2)] + [3] * 4, ratio=104, lies={(Number(1, 2), Number(1, 4)): 1768}, at_least=-468
    )
    unknown.weigh([0] * 5 + [Number(1, 4)] + [3] * 4, ratio=68, lies={(Number(1, 4), 0): 1428}, at_least=-306)
    unknown.weigh(
        [0] * 5 + [Number(3, 4)] + [3] * 4, ratio=176, lies={(Number(3, 4), Number(1, 2)): 2288}, at_least=-792
    )


@adversary
def social_n9_m3_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 9, "this proof is for n = 9.")
    unknown.weigh([-1] * 4 + [3] * 2 + [10000] * 3, ratio=43727, lies={}, at_least=Number(-174893, 4))
    unknown.weigh(
        [-1] * 3 + [0] + [3] * 2 + [10000] * 3, ratio=239544, lies={(0, Number(-1, 8)): 239544}, at_least=1437264
    )
    unknown.weigh(
        [-1] * 3 + [Number(-1, 2)] + [3] * 2 + [10000] * 3,
        ratio=6727,
        lies={(Number(-1, 2), -1): 174905},
        at_least=Number(-3, 8),
    )
    unknown.weigh(
        [-1] * 3 + [Number(-1, 4)] + [3] * 2 + [10000] * 3,
        ratio=8476,
        lies={(Number(-1, 4), Number(-3, 8)): 203428},
        at_least=Number(-1, 2),
    )
    unknown.weigh(
        [-1] * 3 + [Number(-3, 8)] + [3] * 2 + [10000] * 3,
        ratio=7534,
        lies={(Number(-3, 8), Number(-1, 2)): 188359},
        at_least=Number(-79993, 8),
    )
    unknown.weigh(
        [-1] * 3 + [Number(-1, 8)] + [3] * 2 + [10000] * 3,
        ratio=9582,
        lies={(Number(-1, 8), Number(-1, 4)): 220380},
        at_least=Number(-3, 4),
    )


@adversary
def social_n12_m3_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 12, "this proof is for n = 12.")
    unknown.weigh([0] * 3 + [2] + [3] * 4 + [10000] * 4, ratio=225, lies={(2, Number(9, 4)): 450}, at_least=1350)
    unknown.weigh([0] * 3 + [3] * 5 + [10000] * 4, ratio=56, lies={}, at_least=-84)
    unknown.weigh([0] * 3 + [Number(5, 2)] + [3] * 4 + [10000] * 4, ratio=35, lies={(Number(5, 2), 3): 280}, at_least=0)
    unknown.weigh(
        [0] * 3 + [Number(9, 4)] + [3] * 4 + [10000] * 4, ratio=50, lies={(Number(9, 4), Number(5, 2)): 350}, at_least=0
    )


@adversary
def social_n15_m3_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 15, "this proof is for n = 15.")
    unknown.weigh([0] * 6 + [3] * 4 + [10000] * 5, ratio=14, lies={}, at_least=-42)
    unknown.weigh([0] * 5 + [1] + [3] * 4 + [10000] * 5, ratio=54, lies={(1, Number(3, 4)): 108}, at_least=324)
    unknown.weigh([0] * 5 + [Number(3, 4)] + [3] * 4 + [10000] * 5, ratio=12, lies={(Number(3, 4), 0): 84}, at_least=0)
