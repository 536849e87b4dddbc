import Central
import Contiguous
import Ratios

/-! ## The social ratio of one or two facilities, each of which is central to the agents of a rival's facility. -/

section
variable {s : Setting} {cost : Outcome → Nat → Rat → Rat} {mechanism : List Rat → Outcome} {ratio : Rat}

theorem socialCost_le_runs {x : List Rat} {o : Outcome} {a b : Nat} {y z : Rat} (size : x.length = a + b)
    (pays : ∀ i < x.length, cost o i x[i]! ≤ dist x[i]! y ∧ cost o i x[i]! ≤ dist x[i]! z) :
    socialCost cost x o ≤ runCost (sorted x) 0 a y + runCost (sorted x) a b z := by
  refine Rat.le_trans (socialCost_le size (fun r v => if r < a then dist v y else dist v z) fun i hi => ?_) ?_
  · split
    · exact (pays i hi).1
    · exact (pays i hi).2
  rw [sumFrom_add, Nat.zero_add]
  refine Rat.le_trans (Rat.add_le_add_left.mpr (sumFrom_mono fun r _ _ => ?_))
    (Rat.add_le_add_right.mpr (sumFrom_mono fun r _ _ => ?_))
  · rw [if_neg (by omega)]; exact Rat.le_refl
  · rw [if_pos (by omega)]; exact Rat.le_refl

/-- One facility that is central to all the agents has this social ratio. -/
theorem socialRatio_of_one {c : Nat} (n : Nat) (agents : s.n = n) (rivals : RunsSuffice s [c] cost) (one : 1 ≤ ratio)
    (h : ∀ x, s.Profile x → ∃ y, PaysLeast cost x (mechanism x) [y] ∧ Central ratio (sorted x) 0 n y) :
    RatioAtMost s (socialCost cost) (fun x => socialCost cost x (mechanism x)) ratio := by
  intro x rival profile allowed
  obtain ⟨y, pays, central⟩ := h x profile
  obtain ⟨sizes, z, fits, total, -, cheaper⟩ := rivals x rival profile.1 allowed
  obtain ⟨size, rfl⟩ := List.length_eq_one_iff.mp fits.bounds.1
  obtain rfl : size = n := by simpa [agents] using total
  rw [runsCost, runsCost, Rat.add_zero] at cheaper
  have length := profile.1.trans agents
  exact Rat.le_trans (socialCost_le length (fun _ v => dist v y) fun i hi => pays i hi y (.head _)) <|
    Rat.le_trans (central.cost_le one (sorted_ascendsBelow length) (by omega) (z 0))
      (Rat.mul_le_mul_of_nonneg_left cheaper (Rat.le_trans (by decide) one))

/-- Two runs may be taken to be not empty, so that neither has more than `most` agents. -/
theorem exists_cut {c d n most : Nat} {sizes : List Nat} (o z : Nat → Rat) (fits : FitsInto sizes [c, d])
    (total : sizes.sum = n) (room : (c ≤ most ∧ d ≤ most ∨ n = most + 1) ∧ 0 < most ∧ most < n) :
    ∃ cut u v, (n ≤ cut + most ∧ cut ≤ most) ∧ runCost o 0 cut u + runCost o cut (n - cut) v = runsCost o z 0 0 sizes := by
  obtain ⟨length, -, each⟩ := fits.bounds
  match sizes, length with
  | [a, b], _ =>
    simp only [List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left,
      forall_eq_or_imp, forall_eq, List.sum_cons, List.sum_nil] at each total
    have whole (u) : runCost o 0 most u + runCost o most (n - most) u = runCost o 0 n u := by
      rw [show n = most + (n - most) by omega, runCost_add, Nat.zero_add, Nat.add_sub_cancel_left]
    simp only [runsCost, Rat.add_zero, Nat.zero_add]
    if left : a = 0 then
      exact ⟨most, z 1, z 1, by omega, by rw [whole, left, show b = n by omega]; exact (Rat.zero_add _).symm⟩
    else if right : b = 0 then
      exact ⟨most, z 0, z 0, by omega, by rw [whole, right, show a = n by omega]; exact (Rat.add_zero _).symm⟩
    else exact ⟨a, z 0, z 1, by omega, by rw [show n - a = b by omega]⟩

/-- Two facilities have this social ratio if, wherever a rival cuts the agents, each is central to one side. -/
theorem socialRatio_of_pair (n c d most : Nat) (agents : s.n = n) (rivals : RunsSuffice s [c, d] cost)
    (room : (c ≤ most ∧ d ≤ most ∨ n = most + 1) ∧ 0 < most ∧ most < n) (one : 1 ≤ ratio)
    (h : ∀ x, s.Profile x → ∃ a b, PaysLeast cost x (mechanism x) [a, b] ∧ ∀ cut, n ≤ cut + most ∧ cut ≤ most →
      Central ratio (sorted x) 0 cut (min a b) ∧ Central ratio (sorted x) cut (n - cut) (max a b)) :
    RatioAtMost s (socialCost cost) (fun x => socialCost cost x (mechanism x)) ratio := by
  intro x rival profile allowed
  obtain ⟨a, b, pays, central⟩ := h x profile
  obtain ⟨sizes, z, fits, total, -, cheaper⟩ := rivals x rival profile.1 allowed
  obtain ⟨cut, u, v, range, same⟩ := exists_cut (sorted x) z fits (total.trans agents) room
  have length := profile.1.trans agents
  have left := (central cut range).1.cost_le one (sorted_ascendsBelow length) (by omega) u
  have right := (central cut range).2.cost_le one (sorted_ascendsBelow length) (by omega) v
  refine Rat.le_trans (socialCost_le_runs (a := cut) (b := n - cut) (y := min a b) (z := max a b) (by omega)
    fun i hi => ⟨pays i hi _ ?_, pays i hi _ ?_⟩) ?_
  · rw [Rat.min_def]; split <;> simp
  · rw [Rat.max_def]; split <;> simp
  refine Rat.le_trans ?_ (Rat.mul_le_mul_of_nonneg_left cheaper (Rat.le_trans (by decide) one))
  rw [← same, Rat.mul_add]
  exact Rat.le_trans (Rat.add_le_add_left.mpr right) (Rat.add_le_add_right.mpr left)

end
