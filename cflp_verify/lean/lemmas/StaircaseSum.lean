import Clusters
import SocialCost

def stairArea : (a : Nat) → (ends : List Nat) → (values : List Rat) → Rat
  | a, b :: ends, v :: values => v * ((b - a : Nat) : Rat) + stairArea b ends values
  | _, _, _ => 0

theorem Level.sum {g : Nat → Rat} {v : Rat} (count : Nat) {a : Nat} (h : Level g a (a + count) v) (rest : List Rat) :
    ((List.range' a count).map g ++ rest).sum = v * count + rest.sum := by
  induction count generalizing a with
  | zero => simp [Rat.zero_add]
  | succ count ih =>
    rw [List.range'_succ, List.map_cons, List.cons_append, List.sum_cons, h a (by omega) (by omega),
      ih fun r _ _ => h r (by omega) (by omega), Rat.natCast_add]
    clear h ih; grind only

theorem Staircase.sum {g : Nat → Rat} {n a : Nat} {ends : List Nat} {values : List Rat} (h : Staircase g n a ends values) :
    ∃ count, a + count = n ∧ ((List.range' a count).map g).sum = stairArea a ends values := by
  fun_induction stairArea a ends values with
  | case1 a b ends v values ih =>
    obtain ⟨count, total, sum⟩ := ih h.2.2
    obtain ⟨size, rfl⟩ := Nat.exists_eq_add_of_le h.1
    exact ⟨size + count, by omega, by
      rw [← List.range'_append_1, List.map_append, h.2.1.sum, sum, Nat.add_sub_cancel_left]⟩
  | case2 a ends values other => exact ⟨0, by rwa [Staircase.eq_2 _ _ _ _ _ other] at h, rfl⟩

/-- The social cost of a staircase is its area. -/
theorem PaysByRank.socialCost_eq {cost : Outcome → Nat → Rat → Rat} {x : List Rat} {out : Outcome} {f : Nat → Rat → Rat}
    (pays : PaysByRank cost x out f) {n : Nat} (agents : x.length = n) (ends : List Nat) (values : List Rat)
    (stairs : Staircase (fun r => f r (sorted x r)) n 0 ends values) : socialCost cost x out = stairArea 0 ends values := by
  obtain ⟨count, total, sum⟩ := stairs.sum
  rw [← sum, socialCost, List.map_congr_left fun i h => pays i (List.mem_range.mp h), ← List.range_eq_range',
    show count = x.length by omega]
  exact (by_rank_perm x f).foldr_eq' (f := (· + ·)) (fun a _ b _ c => Rat.add_left_comm b a c) 0
