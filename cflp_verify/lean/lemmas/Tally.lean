import Census

/-! ## How many agents of each group each facility serves, and what they pay. -/

namespace Adversary

def sumQ : Nat → (Nat → Rat) → Rat
  | 0, _ => 0
  | m + 1, f => sumQ m f + f m

theorem sumQ_le {m : Nat} {f g : Nat → Rat} (h : ∀ j < m, f j ≤ g j) : sumQ m f ≤ sumQ m g := by
  induction m with
  | zero => exact Rat.le_refl
  | succ m ih => have ⟨a, b⟩ := Nat.forall_lt_succ_right.mp h; exact Total.op_le (t := .social) (ih a) b

theorem sumQ_bump {m a : Nat} {f g : Nat → Rat} {c : Rat} (h : ∀ j, g j = f j + if a = j then c else 0) :
    sumQ m g = sumQ m f + if a < m then c else 0 := by
  induction m with
  | zero => simp [sumQ, Rat.add_zero]
  | succ m ih => rw [sumQ, sumQ, ih, h]; grind only

theorem sumN_bump {m a c : Nat} {f g : Nat → Nat} (h : ∀ j, g j = f j + if a = j then c else 0) :
    sumN m g = sumN m f + if a < m then c else 0 := by
  induction m with
  | zero => rfl
  | succ m ih => rw [sumN, sumN, ih, h]; grind only

theorem sumN_const (m c : Nat) : sumN m (fun _ => c) = c * m := by induction m <;> simp [sumN, Nat.mul_succ, *]

theorem sumQ_zero (m : Nat) : sumQ m (fun _ => 0) = 0 := by induction m <;> simp [sumQ, Rat.add_zero, *]

theorem sumN_fibres {m : Nat} (key : Nat → Nat) (p : Nat → Bool) (l : List Nat) (h : ∀ i ∈ l, key i < m) :
    sumN m (fun j => l.countP fun i => p i && key i == j) = l.countP p := by
  induction l with
  | nil => simp [sumN_const]
  | cons i l ih =>
    have ⟨hi, rest⟩ := List.forall_mem_cons.mp h
    rw [List.countP_cons, ← ih rest, ← if_pos hi (t := if p i then 1 else 0) (e := 0)]
    exact sumN_bump fun j => by rw [List.countP_cons]; cases p i <;> simp

/-- What so many agents at `v` pay if they are served at `y`. -/
def share (count : Nat) (v y : Rat) : Rat := count * dist v y

theorem share_nonneg (count : Nat) (v y : Rat) : 0 ≤ share count v y :=
  Rat.mul_nonneg Rat.natCast_nonneg (dist_nonneg _ _)

theorem le_share (some count : Nat) (v y : Rat) : some ≤ count → some * dist v y ≤ share count v y := fun h =>
  Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.mpr h) (dist_nonneg _ _)

variable {R : Rules} {ratio : Rat} {G : Play R ratio} {x : Nat → Rat} {C : Groups}

/-- Facility `j` serves `count g j` agents of group `g`, none of whom is served nearer than at `near g`. -/
structure Tally (G : Play R ratio) (x : Nat → Rat) (C : Groups) where
  count : Nat → Nat → Nat
  near : Nat → Rat
  size (g) : g < C.number → sumN R.capacities.length (count g) = C.size g
  room (j) : j < R.capacities.length → sumN C.number (count · j) ≤ R.capacities[j]!
  known (g j) : 0 < count g j → C.known g (G.place x j)
  single (g j) : 0 < count g j → dist (C.position g) (G.place x j) ≤ G.paid x
  near_known (g) : g < C.number → 0 < C.size g → C.known g (near g)
  near_le (g j) : 0 < count g j → dist (C.position g) (near g) ≤ dist (C.position g) (G.place x j)
  sum : R.total = .social →
    sumQ C.number (fun g => sumQ R.capacities.length fun j => share (count g j) (C.position g) (G.place x j)) = G.paid x

/-- **Weakened costs** rest on these counts. -/
theorem Census.tally (census : Census G x C) : Nonempty (Tally G x C) := by
  have ⟨hx, group, has, size⟩ := census
  have seats := G.seats hx
  let count (l : List Nat) (g j) := l.countP fun i => group i == g && G.facility x i == j
  have member {g j} (h : 0 < count (.range R.n) g j) : ∃ i < R.n, group i = g ∧ G.facility x i = j := by
    simpa [count] using h
  have nearest (g) : ∃ y, (∃ i < R.n, group i = g) →
      C.known g y ∧ ∀ i < R.n, group i = g → dist (C.position g) y ≤ dist (C.position g) (G.served x i) := by
    by_cases some : ∃ i < R.n, group i = g
    · have ⟨i, hi, same, best⟩ := exists_best (fun i => -dist (C.position g) (G.served x i)) _ _ some
      exact ⟨_, fun _ => ⟨same ▸ (has i hi).2.2, fun l hl e => Rat.neg_le_neg_iff.mp (best l hl e)⟩⟩
    · exact ⟨0, (absurd · some)⟩
  have ⟨near, best⟩ := Classical.axiomOfChoice nearest
  refine ⟨count (.range R.n), near, fun g hg => ?_, fun j hj => ?_, fun g j h => ?_, fun g j h => ?_,
    fun g hg h => (best g (by simpa [← size g hg] using h)).1, fun g j h => ?_, fun social => ?_⟩
  · exact (sumN_fibres _ _ _ fun i hi => seats.1 i (List.mem_range.mp hi)).trans (size g hg)
  · simp only [count, Bool.and_comm (group _ == _)]
    rw [sumN_fibres _ _ _ fun i hi => (has i (List.mem_range.mp hi)).1]
    exact seats.2 j hj
  · obtain ⟨i, hi, rfl, rfl⟩ := member h
    exact (has i hi).2.2
  · obtain ⟨i, hi, rfl, rfl⟩ := member h
    exact (has i hi).2.1 ▸ (R.total.le_cost R.n x (G.served x)).2 i (List.mem_range.mpr hi)
  · obtain ⟨i, hi, same, rfl⟩ := member h
    exact (best g ⟨i, hi, same⟩).2 i hi same
  · rw [Play.paid, social, Total.cost]
    have range : ∀ i ∈ List.range R.n, i < R.n := fun _ => List.mem_range.mp
    generalize List.range R.n = l at range
    induction l with
    | nil => simp [count, share, sumQ_zero, Total.of]
    | cons i l ih =>
      have ⟨hi, others⟩ := List.forall_mem_cons.mp range
      refine (sumQ_bump (a := group i) (c := dist (x i) (G.served x i)) fun g => ?_).trans
        (by rw [ih others, if_pos (has i hi).1]; exact Rat.add_comm ..)
      refine (sumQ_bump (a := G.facility x i) fun j => ?_).trans (by rw [if_pos (seats.1 i hi)])
      simp only [count, share, List.countP_cons, Rat.natCast_add, (has i hi).2.1, Play.served]
      by_cases a : group i = g <;> by_cases b : G.facility x i = j <;> simp [a, b, Rat.add_mul]

/-- Agents of a group pay at least the distance to its nearest place. -/
theorem Tally.near_share (T : Tally G x C) (g m : Nat) (count : Nat → Nat) (le : ∀ j, count j ≤ T.count g j) :
    share (sumN m count) (C.position g) (T.near g) ≤ sumQ m fun j => share (count j) (C.position g) (G.place x j) := by
  induction m with
  | zero => simp [sumN, sumQ, share]
  | succ m ih =>
    rw [sumN, share, Rat.natCast_add, Rat.add_mul]
    refine Total.op_le (t := .social) ih ?_
    rcases Nat.eq_zero_or_pos (count m) with h | h
    · simp [h, share]
    · exact Rat.mul_le_mul_of_nonneg_left (T.near_le g m (Nat.lt_of_lt_of_le h (le m))) Rat.natCast_nonneg

end Adversary
