import Lotteries

/-- In both lotteries, each outcome is equally likely, if outcomes that are `alike` count as one. -/
abbrev SameChances (alike : Outcome → Outcome → Prop) [DecidableRel alike] (a b : Lottery) : Prop :=
  ∀ d ∈ a ++ b, expectation a (if alike · d.2 then 1 else 0) = expectation b (if alike · d.2 then 1 else 0)
