import Blocks

/-! ## The place of a rank's block, as a chain of tests. -/

def placeOfRank : List Rat → List Nat → Nat → Rat
  | y :: ys, c :: capacities, r => if r < c then y else placeOfRank ys capacities (r - c)
  | _, _, _ => 0

theorem inBlocks_place {s : Setting} {x : List Rat} (ys : List Rat) {i : Nat} (hi : i < x.length)
    (length : ys.length = s.capacities.length) :
    (inBlocks s x ys).servedAt i = placeOfRank ys s.capacities (rank x i) := by
  rw [show (inBlocks s x ys).servedAt i = ys[blockOf s.capacities (rank x i)]! by simp [Outcome.servedAt, inBlocks, hi]]
  generalize s.capacities = capacities, rank x i = r at *
  induction ys generalizing capacities r with
  | nil => rfl
  | cons y ys ih =>
    match capacities, length with
    | c :: capacities, length =>
      rw [blockOf, placeOfRank]
      split
      · exact List.getElem!_cons_zero
      · rw [List.getElem!_cons_succ, ih capacities _ (Nat.succ.inj length)]
