"""Adversaries that the search found, as it saved them, for bounds.toml. The search itself never reads them."""

from collections.abc import Sequence

from cflp_verify import Number, Setting, UnknownMechanism, adversary


def moved(profile: Sequence[Number | int], agent: int, position: Number | int) -> Sequence[Number | int]:
    return [*profile[:agent], position, *profile[agent + 1 :]]


@adversary
def social_n4_m2_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 4, "this proof is for n = 4.")
    p1 = [0, 2, 2, 4]
    served1 = unknown(p1)
    p2 = moved(p1, 0, 1 - unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 0, served2[0])
    unknown(p3)
    p4 = moved(p1, 0, served1[0] / 2 + 1 - unknown.slack / 100)
    unknown(p4)
    p5 = moved(p1, 3, 3 + unknown.slack / 100)
    served5 = unknown(p5)
    p6 = moved(p5, 3, served5[3])
    unknown(p6)
    p7 = moved(p1, 3, served1[3] / 2 + 1 + unknown.slack / 100)
    unknown(p7)


@adversary
def social_n6_m2_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 6, "this proof is for n = 6.")
    p1 = [0, 0, 2, 2, 2, 2]
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 5, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 5, served2[5])
    unknown(p3)
    p4 = moved(p1, 5, served1[3] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n7_m2_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 7, "this proof is for n = 7.")
    p1 = [0] * 2 + [2] * 5
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 6, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 6, served2[6])
    unknown(p3)
    p4 = moved(p1, 6, served1[3] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n8_m2_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    p1 = [0] * 3 + [2] * 5
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 7, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 7, served2[7])
    unknown(p3)
    p4 = moved(p1, 7, served1[4] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n8_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 8, "this proof is for n = 8.")
    p1 = [0] * 2 + [2] * 6
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 7, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 7, served2[7])
    unknown(p3)
    p4 = moved(p1, 7, served1[3] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n10_m2_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 10, "this proof is for n = 10.")
    p1 = [0] * 4 + [2] * 6
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 9, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 9, served2[9])
    unknown(p3)
    p4 = moved(p1, 9, served1[5] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n9_m3_k3(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 9, "this proof is for n = 9.")
    p1 = [0] * 2 + [2] * 7
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 5, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 5, served2[5])
    unknown(p3)
    p4 = moved(p1, 5, served1[6] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n12_m3_k4(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 12, "this proof is for n = 12.")
    p1 = [0] * 3 + [2] * 9
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 11, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 11, served2[11])
    unknown(p3)
    p4 = moved(p1, 11, served1[8] / 2 + unknown.slack / 100)
    unknown(p4)


@adversary
def social_n15_m3_k5(unknown: UnknownMechanism, setting: Setting) -> None:
    setting.require(setting.n == 15, "this proof is for n = 15.")
    p1 = [0] * 4 + [2] * 11
    served1 = unknown.up_to_names(p1)
    p2 = moved(p1, 14, 1 + unknown.slack / 100)
    served2 = unknown(p2)
    p3 = moved(p2, 14, served2[14])
    unknown(p3)
    p4 = moved(p1, 14, served1[10] / 2 + unknown.slack / 100)
    unknown(p4)
