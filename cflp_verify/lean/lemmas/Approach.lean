import Clusters
import MaxCost
import SocialCost

/-! ## A ratio that is only approached, along a line of profiles with the variable `e`. -/

section
variable {s : Setting} {objective : List Rat → Outcome → Rat} {paid : List Rat → Rat}

/-- On some profile a rival has the cost `least`, and the mechanism has `cost`. -/
def HasCosts (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) (least cost : Rat) : Prop :=
  ∃ x rival, s.Profile x ∧ s.Allows rival ∧ objective x rival = least ∧ paid x = cost

/-- No number below `cost / least` is an upper bound. -/
def Exceeds (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) (least cost : Rat) : Prop :=
  ∀ ratio, ratio * least < cost → ¬ RatioAtMost s objective paid ratio

theorem HasCosts.le {least cost ratio : Rat} (bounded : RatioAtMost s objective paid ratio) :
    HasCosts s objective paid least cost → cost ≤ ratio * least
  | ⟨x, rival, valid, allowed, best, mine⟩ => best ▸ mine ▸ bounded x rival valid allowed

theorem exceeds_near (P Q A B : Rat) (h : ∀ e : Rat, 0 < e ∧ e ≤ 1 → HasCosts s objective paid (P + Q * e) (A + B * e)) :
    Exceeds s objective paid P A := fun r low bounded => by
  have all (e) (range : 0 < e ∧ e ≤ 1) : A - r * P ≤ e * (r * Q - B) := by
    have := (h e range).le bounded; clear h; grind only
  have gap := (Rat.lt_iff_sub_pos _ _).mp low
  clear h bounded low
  generalize A - r * P = d, r * Q - B = K at *
  have one := all 1 (by decide +kernel)
  have positive : 0 < 2 * K := by clear all; grind only
  have cancel := Rat.div_mul_cancel (a := d) (Rat.ne_of_gt positive)
  have := all (d / (2 * K)) ⟨(Rat.lt_div_iff positive).mpr (by rwa [Rat.zero_mul]),
    Rat.le_of_lt ((Rat.div_lt_iff positive).mpr (by clear all cancel; grind only))⟩
  generalize d / (2 * K) = e at *
  clear all; grind only

theorem exceeds_far (Q P B A : Rat) (h : ∀ e : Rat, 1 ≤ e → HasCosts s objective paid (Q + P * e) (B + A * e)) :
    Exceeds s objective paid P A := fun r low bounded => by
  have all (e) (range : 1 ≤ e) : e * (A - r * P) ≤ r * Q - B := by
    have := (h e range).le bounded; clear h; grind only
  have gap := (Rat.lt_iff_sub_pos _ _).mp low
  clear h bounded low
  generalize A - r * P = d, r * Q - B = K at *
  have one := all 1 Rat.le_refl
  have := all (2 * K / d) (Rat.le_of_lt ((Rat.lt_div_iff gap).mpr (by clear all; grind only)))
  rw [Rat.div_mul_cancel (Rat.ne_of_gt gap)] at this
  clear all; grind only

theorem Exceeds.atLeast {least cost : Rat} (ratio : Rat) (sizes : 0 < least ∧ ratio * least = cost)
    (h : Exceeds s objective paid least cost) : RatioAtLeast s objective paid ratio :=
  fun smaller lt => h smaller (sizes.2 ▸ Rat.mul_lt_mul_of_pos_right lt sizes.1)

theorem Exceeds.infinite {cost : Rat} (positive : 0 < cost) (h : Exceeds s objective paid 0 cost) :
    RatioInfinite s objective paid :=
  fun ratio => h ratio (by rwa [Rat.mul_zero])

end

def InOrder : List Rat → Prop
  | a :: b :: rest => a ≤ b ∧ InOrder (b :: rest)
  | _ => True

theorem InOrder.pairwise : ∀ {x : List Rat}, InOrder x → x.Pairwise (· ≤ ·)
  | [], _ => .nil
  | [_], _ => List.pairwise_singleton ..
  | _ :: _ :: _, ⟨le, rest⟩ =>
    have up := rest.pairwise
    .cons (List.forall_mem_cons.mpr ⟨le, fun _ h => Rat.le_trans le (List.rel_of_pairwise_cons up h)⟩) up

theorem SortedView.entry {s : Setting} {x : List Rat} {o : Nat → Rat} (view : SortedView s x o) (up : InOrder x) (r : Nat)
    (lt : r < s.n) : o r = x[r]! :=
  (view.same r lt).symm.trans (sorted_of_ascending up.pairwise r)

theorem within_interval (x : List Rat) (low high : Rat) (h : EveryPlace (fun v => low ≤ v ∧ v ≤ high) x) :
    ∀ v ∈ x, ∀ d ∈ some (low, high), d.1 ≤ v ∧ v ≤ d.2 := by
  rintro v member _ ⟨⟩
  exact everyPlace_iff.mp h v member

section
variable {cost : Outcome → Nat → Rat → Rat} {x : List Rat} {out : Outcome} {f : Nat → Rat → Rat}

theorem PaysByRank.costs (pays : PaysByRank cost x out f) (up : InOrder x) :
    ((List.range x.length).map fun i => cost out i x[i]!).Perm ((List.range x.length).map fun r => f r x[r]!) := by
  rw [List.map_congr_left fun i h => pays i (List.mem_range.mp h)]
  simpa only [sorted_of_ascending up.pairwise] using by_rank_perm x f

theorem PaysByRank.maxCost_listed (pays : PaysByRank cost x out f) (up : InOrder x) :
    maxCost cost x out = ((List.range x.length).map fun r => f r x[r]!).foldr max 0 :=
  (pays.costs up).foldr_eq' (fun a _ b _ c => by clear pays up; grind only [Rat.max_def]) 0

theorem PaysByRank.socialCost_listed (pays : PaysByRank cost x out f) (up : InOrder x) :
    socialCost cost x out = ((List.range x.length).map fun r => f r x[r]!).sum :=
  (pays.costs up).foldr_eq' (f := (· + ·)) (fun a _ b _ c => Rat.add_left_comm b a c) 0

end
