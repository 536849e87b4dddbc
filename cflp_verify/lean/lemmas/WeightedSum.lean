import Shuffle
import Lotteries
import Feasibility
import Truthfulness
import Ratios

/-! ## A lottery whose agents are shuffled at random meets the same inequalities, and ignores their order. -/

namespace Shuffle

/-- Agent `i` gets the facility that agent `order[i]` had. -/
def permute (order : List Nat) (o : Outcome) : Outcome := ⟨o.locations, order.map (o.assignment[·]!)⟩

def inverse (order : List Nat) : List Nat := (List.range order.length).map order.idxOf

theorem map_range_getElem {α : Type} [Inhabited α] (l : List α) : (List.range l.length).map (l[·]!) = l :=
  List.ext_getElem (by simp) fun i _ h => by simp [h]

theorem permuted_perm {α : Type} [Inhabited α] {l : List α} {order : List Nat}
    (p : order.Perm (List.range l.length)) : (order.map (l[·]!)).Perm l := by
  simpa only [map_range_getElem] using p.map (l[·]!)

theorem inverse_perm {order : List Nat} {n : Nat} (p : order.Perm (List.range n)) :
    (inverse order).Perm (List.range n) := by
  have length : order.length = n := by simpa using p.length_eq
  have own : order.map order.idxOf = List.range n := List.ext_getElem (by simpa) fun i h _ => by
    simp [(p.nodup_iff.mpr List.nodup_range).idxOf_getElem]
  simpa only [inverse, length, own] using p.symm.map order.idxOf

theorem place_of {order : List Nat} {n j : Nat} (p : order.Perm (List.range n)) (h : j < n) :
    order.idxOf j < n ∧ (inverse order)[j]! = order.idxOf j ∧ ∀ f : Nat → Rat, (order.map f)[order.idxOf j]! = f j := by
  have length : order.length = n := by simpa using p.length_eq
  have found := List.idxOf_lt_length_of_mem (p.mem_iff.mpr (List.mem_range.mpr h))
  exact ⟨length ▸ found, by simp [inverse, length, h], fun f => by simp [found]⟩

theorem allows_permute {s : Setting} {o : Outcome} {order : List Nat} (h : s.Allows o)
    (p : order.Perm (List.range s.n)) : s.Allows (permute order o) :=
  have same := permuted_perm (l := o.assignment) (h.2.1 ▸ p)
  ⟨h.1, same.length_eq.trans h.2.1, fun j hj => h.2.2.1 j (same.mem_iff.mp hj),
    fun j hj => Nat.le_trans (Nat.le_of_eq (same.count_eq j)) (h.2.2.2.1 j hj), h.2.2.2.2⟩

/-- The costs and the objective treat all agents alike, and so does the setting. -/
structure Alike (s : Setting) (cost : Outcome → Nat → Rat → Rat) (objective : List Rat → Outcome → Rat) : Prop where
  counts : ∀ x, s.counts x
  cost_eq : ∀ o order i v, i < order.length → cost (permute order o) i v = cost o order[i]! v
  objective_eq : ∀ x o order, order.Perm (List.range x.length) →
    objective (order.map (x[·]!)) (permute order o) = objective x o

theorem alike_of_total {s : Setting} {cost : Outcome → Nat → Rat → Rat} (total : List Rat → Rat)
    (counts : ∀ x, s.counts x) (any_order : ∀ l t, l.Perm t → total l = total t)
    (cost_eq : ∀ o order i v, i < order.length → cost (permute order o) i v = cost o order[i]! v) :
    Alike s cost fun x o => total ((List.range x.length).map fun i => cost o i x[i]!) := by
  refine ⟨counts, cost_eq, fun x o order p => any_order _ _ (.trans (.of_eq ?_) (p.map _))⟩
  exact List.ext_getElem (by simp) fun i _ h => by
    rw [List.length_map] at h
    simp only [List.getElem_map, List.getElem_range, cost_eq _ _ _ _ h]
    simp [h]

theorem sum_any_order (l t : List Rat) (p : l.Perm t) : l.sum = t.sum :=
  p.foldr_eq' (f := (· + ·)) (fun a _ b _ c => Rat.add_left_comm b a c) 0

theorem max_any_order (l t : List Rat) (p : l.Perm t) : l.foldr max 0 = t.foldr max 0 :=
  p.foldr_eq' (fun _ _ _ _ _ => by grind only [Rat.max_def]) 0

theorem imposed_permute (o : Outcome) (order : List Nat) (i : Nat) (v : Rat) (h : i < order.length) :
    imposed (permute order o) i v = imposed o order[i]! v := by
  simp [imposed, Outcome.servedAt, permute, h]

theorem expectation_linear (lottery : Lottery) (q : Rat) (f g : Outcome → Rat) :
    expectation lottery (fun o => q * f o + g o) = q * expectation lottery f + expectation lottery g := by
  induction lottery <;> simp only [expectation, List.map, List.sum_nil, List.sum_cons] at * <;> grind only

theorem le_expectation {s : Setting} {lottery : Lottery} {f : Outcome → Rat} {c : Rat} (h : s.AllowsLottery lottery)
    (each : ∀ o, s.Allows o → c ≤ f o) : c ≤ expectation lottery f := by
  suffices (lottery.map (·.1)).sum * c ≤ expectation lottery f by rwa [h.1, Rat.one_mul] at this
  replace h := h.2
  induction lottery with
  | nil => simp [expectation]
  | cons d rest ih =>
    rw [List.forall_mem_cons] at h
    have first : d.1 * c ≤ d.1 * f d.2 := h.1.elim (by simp [·])
      fun h => Rat.mul_le_mul_of_nonneg_left (each _ h.2) (Rat.le_of_lt h.1)
    have := ih h.2
    simp only [expectation, List.map, List.sum_cons] at *
    grind only

/-- The expected value of `f` on the profile `x`, if the agents come before the mechanism in a random order. -/
def shuffled (mechanism : List Rat → Lottery) (x : List Rat) (f : Outcome → Rat) : Rat :=
  mean (List.range x.length) fun order =>
    expectation (mechanism (order.map (x[·]!))) fun o => f (permute (inverse order) o)

/-- A sum over entries (weight, agent, position). -/
def weighted (entries : List (Rat × Nat × Rat)) (f : Nat → Rat → Rat) : Rat :=
  entries.foldr (fun e rest => e.1 * f e.2.1 e.2.2 + rest) 0

variable {s : Setting} {cost : Outcome → Nat → Rat → Rat} {objective : List Rat → Outcome → Rat}
  {mechanism : List Rat → Lottery} {x : List Rat}

theorem shuffled_linear (q : Rat) (f g : Outcome → Rat) :
    shuffled mechanism x (fun o => q * f o + g o) = q * shuffled mechanism x f + shuffled mechanism x g := by
  simp only [shuffled, expectation_linear, mean_add, mean_mul]

theorem shuffled_weighted (entries : List (Rat × Nat × Rat)) :
    shuffled mechanism x (fun o => weighted entries (cost o)) =
      weighted entries fun j v => shuffled mechanism x (cost · j v) := by
  induction entries with
  | nil =>
    have := shuffled_linear (mechanism := mechanism) (x := x) 1 (fun _ => 0) (fun _ => 0)
    simp only [Rat.mul_zero, Rat.add_zero] at this
    simp only [weighted, List.foldr_nil]
    grind only
  | cons e rest ih => exact (shuffled_linear ..).trans (congrArg _ ih)

theorem profile_permuted (alike : Alike s cost objective) (h : s.Profile x) {order : List Nat}
    (p : order.Perm (List.range x.length)) : s.Profile (order.map (x[·]!)) :=
  ⟨(permuted_perm p).length_eq.trans h.1, fun v hv => h.2.1 v ((permuted_perm p).mem_iff.mp hv), alike.counts _⟩

/-- **One row.** A floor under a weighted sum for every outcome is one under its expectation. -/
theorem row {ratio : Rat} (alike : Alike s cost objective) (feasible : Feasible s s.AllowsLottery mechanism)
    (bounded : RatioAtMost s objective (fun x => expectation (mechanism x) (objective x)) ratio)
    (x : List Rat) (rival : Outcome) (weight optimum floor : Rat) (entries : List (Rat × Nat × Rat))
    (given : s.Profile x ∧ s.Allows rival ∧ 0 ≤ weight ∧ objective x rival = optimum)
    (each : ∀ o, s.Allows o → floor ≤ weight * objective x o + weighted entries (cost o)) :
    floor ≤ weight * (ratio * optimum) + weighted entries fun j v => shuffled mechanism x (cost · j v) := by
  obtain ⟨profile, allowed, positive, rfl⟩ := given
  have above : floor ≤ shuffled mechanism x fun o => weight * objective x o + weighted entries (cost o) := by
    rw [← mean_const (List.range x.length) floor]
    exact mean_le fun order p => le_expectation (feasible _ (profile_permuted alike profile p))
      fun o h => each _ (allows_permute h (profile.1 ▸ inverse_perm p))
  have below : shuffled mechanism x (objective x) ≤ ratio * objective x rival := by
    rw [← mean_const (List.range x.length) (ratio * _)]
    refine mean_le fun order p => ?_
    have length : order.length = x.length := by simpa using p.length_eq
    have back : (inverse order).map ((order.map (x[·]!))[·]!) = x := by
      conv => rhs; rw [← map_range_getElem x]
      rw [inverse, List.map_map, length]
      exact List.map_congr_left fun j hj => (place_of p (List.mem_range.mp hj)).2.2 _
    have same (o) := alike.objective_eq (order.map (x[·]!)) o _ (by simpa [length] using inverse_perm p)
    simp only [back] at same
    simp only [same, ← alike.objective_eq x rival order p]
    exact bounded _ _ (profile_permuted alike profile p) (allows_permute allowed (profile.1 ▸ p))
  rw [shuffled_linear, shuffled_weighted] at above
  exact Rat.le_trans above (Rat.add_le_add_right.mpr (Rat.mul_le_mul_of_nonneg_left below positive))

/-- The reports, of which agent `j`'s is marked and is `report`. -/
def marked (x : List Rat) (j : Nat) (report : Rat) (order : List Nat) : List (Rat × Bool) :=
  order.map fun i => (if i = j then report else x[i]!, i == j)

theorem mean_marked (j : Nat) (report v : Rat) (l : List Nat) :
    mean (marked x j report l) (fun t => expected cost (mechanism (t.map (·.1))) (t.findIdx (·.2)) v) =
      mean l fun order =>
        expected cost (mechanism (order.map fun i => if i = j then report else x[i]!)) (order.idxOf j) v := by
  simp only [marked, mean_map, List.map_map, List.findIdx_map]
  rfl

theorem shuffled_cost (alike : Alike s cost objective) {j : Nat} (h : j < x.length) (v : Rat) :
    shuffled mechanism x (cost · j v) =
      mean (List.range x.length) fun order => expected cost (mechanism (order.map (x[·]!))) (order.idxOf j) v :=
  mean_congr fun order p => by
    have inside : j < (inverse order).length := by simpa [(inverse_perm p).length_eq]
    simp only [alike.cost_eq _ _ _ _ inside, (place_of p h).2.1, expected]

/-- **One lie.** Agent `i` of `x` does not gain by becoming agent `j` of `y`, which has the same other reports. -/
theorem lie (alike : Alike s cost objective) (truthful : Truthful s (expected cost) mechanism)
    (x y : List Rat) (i j : Nat) (v : Rat)
    (given : s.Profile x ∧ s.InDomain y[j]! ∧ i < x.length ∧ j < y.length ∧ x[i]! = v ∧
      (marked x i y[j]! (List.range x.length)).Perm (marked y j y[j]! (List.range y.length))) :
    shuffled mechanism x (cost · i v) ≤ shuffled mechanism y (cost · j v) := by
  obtain ⟨profile, inside, hi, hj, rfl, same⟩ := given
  have own : (fun l => if l = j then y[j]! else y[l]!) = (y[·]!) := funext fun l => by split <;> simp only [*]
  rw [shuffled_cost alike hi, shuffled_cost alike hj, ← own, ← mean_marked, ← mean_perm same, mean_marked]
  refine mean_le fun order p => ?_
  obtain ⟨place, _, value⟩ := place_of p hi
  have distinct := p.nodup_iff.mpr List.nodup_range
  have lied : order.map (fun l => if l = i then y[j]! else x[l]!) = (order.map (x[·]!)).set (order.idxOf i) y[j]! :=
    List.ext_getElem (by simp) fun l h _ => by
      rw [List.length_map] at h
      have found := List.idxOf_lt_length_of_mem (p.mem_iff.mpr (List.mem_range.mpr hi))
      have iff : order[l] = i ↔ order.idxOf i = l :=
        ⟨fun e => e ▸ distinct.idxOf_getElem l h, fun e => by subst e; exact List.getElem_idxOf found⟩
      simp only [List.getElem_map, List.getElem_set, iff]
  have := truthful _ _ y[j]! (profile_permuted alike profile p) (profile.1 ▸ place) inside
  rwa [value, ← lied] at this

end Shuffle
