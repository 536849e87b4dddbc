import Feasibility
import NearestService
import Permuted

/-! ## Wherever the nearest rule is feasible, agents with equal reports pay the same. -/

theorem toNearest_ties {s : Setting} {x y ys : List Rat} {i l : Nat} (mine : s.Allows (toNearest s y ys))
    (theirs : s.Allows (toNearest s x ys)) (hi : i < y.length) (hl : l < x.length) (equal : y[i]! = x[l]!) :
    imposed (toNearest s y ys) i x[l]! = imposed (toNearest s x ys) l x[l]! :=
  have a := equal ▸ toNearest_serves mine hi
  have b := toNearest_serves theirs hl
  Rat.le_antisymm (a.2 _ b.1) (b.2 _ a.1)

/-- The precondition is `test`, of the sorted reports. -/
theorem profile_of_perm {s : Setting} {test : (Nat → Rat) → Bool} (byRank : ∀ x, s.counts x = test (sorted x))
    {x y : List Rat} (valid : s.Profile x) (perm : y.Perm x) : s.Profile y :=
  ⟨perm.length_eq.trans valid.1, fun v h => valid.2.1 v (perm.mem_iff.mp h), by
    rw [byRank, sorted_of_perm perm, ← byRank]; exact valid.2.2⟩

/-- A feasible rule that reads only ranks is anonymous under the nearest rule. -/
theorem anonymous_toNearest (s : Setting) (test : (Nat → Rat) → Bool) (byRank : ∀ x, s.counts x = test (sorted x))
    (rule : (Nat → Rat) → List Rat) (feasible : Feasible s s.Allows fun x => toNearest s x (rule (sorted x))) :
    Anonymous s s.SameFacilities imposed fun x => toNearest s x (rule (sorted x)) := by
  refine anonymous_of_ties (fun x y e => e ▸ .refl _) fun x y i l valid perm hi hl equal => ?_
  have other := profile_of_perm byRank valid perm
  have mine := feasible y other
  simp only [sorted_of_perm perm] at mine ⊢
  exact toNearest_ties mine (feasible x valid) (other.1 ▸ hi) (valid.1 ▸ hl) equal
