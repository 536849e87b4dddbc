import AnonymousNearest
import SameDraws

/-! ## A feasible lottery that reads only ranks is anonymous under the nearest rule. -/

theorem anonymous_drawnNearest (s : Setting) (test : (Nat → Rat) → Bool) (byRank : ∀ x, s.counts x = test (sorted x))
    (rule : (Nat → Rat) → List (Rat × List Rat))
    (feasible : Feasible s s.AllowsLottery fun x => (rule (sorted x)).map fun d => (d.1, toNearest s x d.2)) :
    Anonymous s (SameChances s.SameFacilities) (expected imposed)
      fun x => (rule (sorted x)).map fun d => (d.1, toNearest s x d.2) := by
  refine anonymous_of_ties (fun x y e => e ▸ sameChances_of_draws (fun _ _ => rfl) x y _)
    fun x y i l valid perm hi hl equal => ?_
  have other := profile_of_perm byRank valid perm
  have mine := List.forall_mem_map.mp (feasible y other).2
  have theirs := List.forall_mem_map.mp (feasible x valid).2
  simp only [sorted_of_perm perm, expected, expectation, List.map_map, Function.comp_def] at mine theirs ⊢
  refine congrArg List.sum (List.map_congr_left fun d member => ?_)
  if zero : d.1 = 0 then rw [zero, Rat.zero_mul, Rat.zero_mul]
  else rw [toNearest_ties ((mine d member).resolve_left zero).2 ((theirs d member).resolve_left zero).2
    (other.1 ▸ hi) (valid.1 ▸ hl) equal]
