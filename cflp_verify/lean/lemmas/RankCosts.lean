import AgentRanks
import BlockOf

/-! ## What each agent pays, as a function of its rank and its report. -/

def PaysByRank (cost : Outcome → Nat → Rat → Rat) (x : List Rat) (out : Outcome) (f : Nat → Rat → Rat) : Prop :=
  ∀ i, i < x.length → cost out i x[i]! = f (rank x i) x[i]!

theorem inBlocks_paysByRank (s : Setting) (x : List Rat) {ys zs : List Rat} (same : ys = zs) :
    PaysByRank imposed x (inBlocks s x ys) fun r v => dist v zs[blockOf s.capacities r]! :=
  fun _ h => same ▸ congrArg (dist _) (inBlocks_servedAt s ys h)

theorem blockOf_of_between {sizes : List Nat} {r : Nat} (j : Nat)
    (h : blockStart sizes j ≤ r ∧ r < blockStart sizes (j + 1)) : blockOf sizes r = j := by
  induction sizes generalizing r j with
  | nil => simp [blockStart] at h
  | cons c rest ih =>
    cases j <;> simp only [blockStart_cons, blockStart_zero] at h
    · rw [blockOf, if_pos (by omega)]
    next j => rw [blockOf, if_neg (by omega), ih j (by omega)]

theorem mixture_congr {p a b a' b' : Rat} (first : a = a') (rest : b = b') : p * a + b = p * a' + b' := by
  rw [first, rest]

/-- With a number for `m`, a claim about each index below it is a list of claims. -/
theorem below_succ {p : Nat → Prop} (m : Nat) (last : p m) (rest : ∀ i, i < m → p i) : ∀ i, i < m + 1 → p i :=
  Nat.forall_lt_succ_right.mpr ⟨rest, last⟩

theorem below_zero {p : Nat → Prop} : ∀ i, i < 0 → p i := nofun

theorem served_in_block {M v : Rat} {r : Nat} (sizes : List Nat) (ys : List Rat) (j : Nat)
    (paid : M = dist v ys[blockOf sizes r]!) (h : blockStart sizes j ≤ r ∧ r < blockStart sizes (j + 1)) :
    M = dist v ys[j]! :=
  blockOf_of_between j h ▸ paid
