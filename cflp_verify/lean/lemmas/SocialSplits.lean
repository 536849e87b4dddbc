import Contiguous
import LeastDist
import Ratios

/-! ## The social ratio at fixed sizes, against each way to split the agents into runs. -/

/-- The sizes of `m` runs that fit the capacities and hold `n` agents. -/
def splitsOf : (m n : Nat) → (capacities : List Nat) → List (List Nat)
  | 0, _, _ => [[]]
  | m + 1, n, capacities => capacities.eraseDups.flatMap fun c =>
    ((List.range (c + 1)).filter fun size => size ≤ n ∧ n ≤ size + (capacities.erase c).sum).flatMap fun size =>
      (splitsOf m (n - size) (capacities.erase c)).map (size :: ·)

theorem FitsInto.mem_splitsOf {sizes capacities : List Nat} (h : FitsInto sizes capacities) :
    sizes ∈ splitsOf sizes.length sizes.sum capacities := by
  induction sizes generalizing capacities with
  | nil => exact .head _
  | cons size rest ih =>
    obtain ⟨c, member, le, h⟩ := h
    have := h.bounds.2.1
    simp only [List.length_cons, splitsOf, List.mem_flatMap, List.mem_eraseDups, List.mem_filter, List.mem_range,
      List.sum_cons, decide_eq_true_eq, List.mem_map]
    exact ⟨c, member, size, by omega, rest, by rw [Nat.add_sub_cancel_left]; exact ih h, rfl⟩

/-- It is enough to compare with the runs of each split, wherever they are served. -/
theorem socialRatio_of_splits {s : Setting} {capacities : List Nat} {cost : Outcome → Nat → Rat → Rat}
    {paid : List Rat → Rat} {ratio : Rat} (rivals : RunsSuffice s capacities cost) (m n : Nat) (room : List Nat)
    (same : capacities = room ∧ capacities.length = m ∧ s.n = n) (splits : List (List Nat))
    (complete : 0 ≤ ratio ∧ ∀ sizes ∈ splitsOf m n room, sizes ∈ splits)
    (h : ∀ x z, s.Profile x → (∀ j < m, ∀ sites ∈ s.sites, z j ∈ sites) →
      ∃ most, paid x ≤ most ∧ ∀ sizes ∈ splits, most ≤ ratio * runsCost (sorted x) z 0 0 sizes) :
    RatioAtMost s (socialCost cost) paid ratio := by
  intro x rival profile allowed
  obtain ⟨rfl, rfl, rfl⟩ := same
  obtain ⟨sizes, z, fits, total, onSites, cheaper⟩ := rivals x rival profile.1 allowed
  obtain ⟨most, pays, each⟩ := h x z profile onSites
  exact Rat.le_trans pays <| Rat.le_trans (each sizes (complete.2 _ (fits.bounds.1 ▸ total ▸ fits.mem_splitsOf)))
    (Rat.mul_le_mul_of_nonneg_left cheaper complete.1)

theorem PaysLeast.socialCost_le {cost : Outcome → Nat → Rat → Rat} {x locations : List Rat} {o : Outcome} {n : Nat}
    (h : PaysLeast cost x o locations) (size : x.length = n) (some : locations ≠ []) :
    socialCost cost x o ≤ sumFrom (fun r => leastDist (sorted x r) locations) 0 n :=
  _root_.socialCost_le size (fun _ v => leastDist v locations) fun i hi =>
    dist_nearestTo x[i]! locations ▸ h i hi _ (nearestTo_mem _ some)

/-- What a run costs at its median: its width, plus that of the run without its ends, and so on. -/
def nestedWidths (o : Nat → Rat) (start : Nat) : (size : Nat) → Rat
  | size + 2 => o (start + size + 1) - o start + nestedWidths o (start + 1) size
  | _ => 0

def allNestedWidths (o : Nat → Rat) (start : Nat) : (sizes : List Nat) → Rat
  | [] => 0
  | size :: rest => nestedWidths o start size + allNestedWidths o (start + size) rest

theorem nestedWidths_le (o : Nat → Rat) (z : Rat) (start : Nat) : ∀ size, nestedWidths o start size ≤ runCost o start size z
  | 0 | 1 => runCost_nonneg ..
  | size + 2 => by
    have inner := nestedWidths_le o z (start + 1) size
    have := dist_cases (o start) z; have := dist_cases (o (start + size + 1)) z
    rw [runCost] at inner ⊢
    rw [nestedWidths, sumFrom, sumFrom_add, sumFrom, sumFrom, Nat.add_right_comm start 1]
    grind only

/-- This takes the rival's locations out of the comparison. -/
theorem le_runsCost {o z : Nat → Rat} {most ratio : Rat} {sizes : List Nat} (nonneg : 0 ≤ ratio)
    (h : most ≤ ratio * allNestedWidths o 0 sizes) : most ≤ ratio * runsCost o z 0 0 sizes := by
  suffices ∀ j start, allNestedWidths o start sizes ≤ runsCost o z j start sizes from
    Rat.le_trans h (Rat.mul_le_mul_of_nonneg_left (this 0 0) nonneg)
  clear h
  induction sizes with
  | nil => exact fun _ _ => Rat.le_refl
  | cons size rest ih =>
    exact fun _ _ => Rat.le_trans (Rat.add_le_add_left.mpr (ih ..)) (Rat.add_le_add_right.mpr (nestedWidths_le ..))

theorem dist_by_side (a b : Rat) : (a ≤ b → dist a b ≤ b - a) ∧ (¬ a ≤ b → dist a b ≤ a - b) := by
  have := dist_cases a b; grind only

theorem dist_if_right (a b : Rat) : b ≤ a → dist a b ≤ a - b := by
  have := dist_cases a b; grind only
