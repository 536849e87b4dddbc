import Tally

/-! ## Any number of facilities, each of which serves exactly `k` agents. Only two of them are named. -/

namespace Adversary

theorem sumN_le {m : Nat} {f g : Nat → Nat} (h : ∀ j < m, f j ≤ g j) :
    sumN m f ≤ sumN m g ∧ (sumN m g ≤ sumN m f → ∀ j < m, f j = g j) := by
  induction m with
  | zero => exact ⟨Nat.le_refl _, nofun⟩
  | succ m ih =>
    have ⟨rest, last⟩ := Nat.forall_lt_succ_right.mp h
    have ⟨le, same⟩ := ih rest
    simp only [sumN, Nat.forall_lt_succ_right]
    exact ⟨by omega, fun _ => ⟨same (by omega), by omega⟩⟩

theorem sumN_congr {m : Nat} {f g : Nat → Nat} (h : ∀ j < m, f j = g j) : sumN m f = sumN m g :=
  Nat.le_antisymm (sumN_le fun j hj => Nat.le_of_eq (h j hj)).1 (sumN_le fun j hj => Nat.le_of_eq (h j hj).symm).1

theorem sumN_comm (a b : Nat) (f : Nat → Nat → Nat) :
    sumN a (fun g => sumN b (f g)) = sumN b fun j => sumN a (f · j) := by
  have add (u v : Nat → Nat) : sumN b (fun j => u j + v j) = sumN b u + sumN b v := by
    induction b <;> simp only [sumN] <;> omega
  induction a with
  | zero => simp [sumN, sumN_const]
  | succ a ih => simp only [sumN, ih, add]

theorem dvd_sumN {k m : Nat} {f : Nat → Nat} (h : ∀ j < m, k ∣ f j) : k ∣ sumN m f := by
  induction m with
  | zero => exact Nat.dvd_zero _
  | succ m ih => have ⟨a, b⟩ := Nat.forall_lt_succ_right.mp h; exact Nat.dvd_add (ih a) b

def without (a : Nat) (f : Nat → Nat) (j : Nat) : Nat := if a = j then 0 else f j

theorem sumN_without {m a : Nat} (f : Nat → Nat) (h : a < m) : sumN m f = sumN m (without a f) + f a :=
  (sumN_bump (f := without a f) (a := a) (c := f a) fun j => by
    unfold without; grind only).trans (by rw [if_pos h])

theorem sumQ_without {m a : Nat} (f : Nat → Nat) (v : Rat) (y : Nat → Rat) (h : a < m) :
    sumQ m (fun j => share (f j) v (y j)) = sumQ m (fun j => share (without a f j) v (y j)) + share (f a) v (y a) :=
  (sumQ_bump (f := fun j => share (without a f j) v (y j)) (a := a) (c := share (f a) v (y a)) fun j => by
    by_cases same : a = j <;> simp [without, same, share, Rat.add_zero, Rat.zero_add]).trans (by rw [if_pos h])

theorem multiples_apart {k a b u v : Nat} (hu : k * a = u) (hv : k * b = v) : u = v ∨ u + k ≤ v ∨ v + k ≤ u := by
  subst hu hv
  rcases Nat.lt_trichotomy a b with h | rfl | h
  · exact .inr (.inl (Nat.mul_le_mul_left k h))
  · exact .inl rfl
  · exact .inr (.inr (Nat.mul_le_mul_left k h))

theorem scaled_le {k a b u v : Nat} (hu : k * a = u) (hv : k * b = v) (h : a ≤ b) : u ≤ v :=
  hu ▸ hv ▸ Nat.mul_le_mul_left k h

theorem multiple_of {k a b u v size : Nat} (hu : k * a = u) (hv : k * b = v) (h : size + u = v) : k ∣ size :=
  (Nat.dvd_add_iff_left ⟨a, hu.symm⟩).mpr ⟨b, h.trans hv.symm⟩

/-- A hub whose load is a multiple of `k` gets whole facilities. -/
theorem Shares.equally {m k hubs : Nat} {loads : Nat → Nat} (positive : 0 < k) (whole : Below (k ∣ loads ·) hubs)
    (sum : sumN hubs loads ≤ k * m) : Shares (List.replicate m k) hubs loads := by
  suffices ∃ owner : Nat → Nat, ∀ h < hubs, loads h ≤ sumN m fun j => if owner j = h then k else 0 from
    this.imp fun owner room h hh => by
      rw [List.length_replicate]
      exact Nat.le_trans (room h hh) (sumN_le fun j hj => by simp [hj]).1
  induction hubs generalizing m with
  | zero => exact ⟨id, nofun⟩
  | succ hubs ih =>
    have ⟨rest, t, last⟩ := whole
    rw [sumN, last] at sum
    obtain ⟨m, rfl⟩ := Nat.exists_eq_add_of_le' (Nat.le_of_mul_le_mul_left (a := t) (b := m) (by omega) positive)
    have ⟨owner, room⟩ := ih (m := m) rest (by rw [Nat.mul_add] at sum; omega)
    have split (f t) : sumN (m + t) f = sumN m f + sumN t fun j => f (m + j) := by
      induction t with
      | zero => rfl
      | succ t ih => rw [← Nat.add_assoc, sumN, sumN, ih, Nat.add_assoc]
    have late (j) : ¬ m + j < m := by omega
    refine ⟨fun j => if j < m then owner j else hubs, Nat.forall_lt_succ_right.mpr ⟨fun h hh => ?_, ?_⟩⟩
    all_goals rw [split]
    · exact Nat.le_add_right_of_le (Nat.le_trans (room h hh) (sumN_le fun j hj => by simp [hj]).1)
    · simp [late, sumN_const, last]

variable {R : Rules} {ratio : Rat} {G : Play R ratio} {x : Nat → Rat} {C : Groups}

/-- Facility `a` serves the group `first`, and `rest g` agents of a group use neither `a` nor `b`. Unless `b` is shared
between the cluster and others, the cluster's agents that `a` does not serve fill whole facilities. -/
structure Pair (T : Tally G x C) (k first : Nat) (cluster : List Nat) where
  (a b filled : Nat) (rest : Nat → Nat)
  serves : 0 < C.size first → 0 < T.count first a
  full_a : sumN C.number (T.count · a) = k
  full_b : sumN C.number (T.count · b) = k
  size (g) : g < C.number → rest g + T.count g b + T.count g a = C.size g
  shared : 0 < sumN C.number (fun g => if g ∈ cluster then T.count g b else 0) ∧
      sumN C.number (fun g => if g ∈ cluster then T.count g b else 0) < k ∨
    sumN C.number (fun g => if g ∈ cluster then C.size g else 0) =
      k * filled + sumN C.number fun g => if g ∈ cluster then T.count g a else 0
  sum : R.total = .social → sumQ C.number (fun g => share (rest g) (C.position g) (T.near g) +
    share (T.count g b) (C.position g) (G.place x b) + share (T.count g a) (C.position g) (G.place x a)) ≤ G.paid x

/-- **No facility by name.** -/
theorem Tally.pair (T : Tally G x C) (m k first : Nat) (cluster : List Nat) (equal : R.capacities = .replicate m k)
    (two : 2 ≤ m) (all : sumN C.number C.size = k * m) (named : first < C.number) :
    Nonempty (Pair T k first cluster) := by
  have length : R.capacities.length = m := by simp [equal]
  have size := length ▸ T.size
  have full := (sumN_le (m := m) (f := fun j => sumN C.number (T.count · j)) (g := fun _ => k) fun j hj => by
    simpa [equal, hj] using T.room j (by omega)).2 (by rw [← sumN_comm, sumN_congr size, all, sumN_const]; omega)
  obtain ⟨a, ha, serves⟩ : ∃ a < m, 0 < C.size first → 0 < T.count first a := by
    by_cases some : ∃ a < m, 0 < T.count first a
    · exact some.imp fun _ h => ⟨h.1, fun _ => h.2⟩
    · refine ⟨0, by omega, ?_⟩
      rw [← size first named, sumN_congr (g := fun _ => 0) fun j hj => Nat.eq_zero_of_not_pos (some ⟨j, hj, ·⟩)]
      simp [sumN_const]
  let inside (j) := sumN C.number fun g => if g ∈ cluster then T.count g j else 0
  obtain ⟨b, filled, hb, ne, shared⟩ : ∃ b filled, b < m ∧ a ≠ b ∧
      (0 < inside b ∧ inside b < k ∨ sumN m inside = k * filled + inside a) := by
    by_cases some : ∃ b < m, a ≠ b ∧ 0 < inside b ∧ inside b < k
    · have ⟨b, hb, ne, h⟩ := some; exact ⟨b, 0, hb, ne, .inl h⟩
    · have ⟨filled, h⟩ := dvd_sumN (k := k) (m := m) (f := without a inside) fun j hj => by
        have : inside j ≤ k := full j hj ▸ (sumN_le fun g _ => by split <;> omega).1
        have := fun h => some ⟨j, hj, h⟩
        rcases show without a inside j = 0 ∨ without a inside j = k by
          unfold without; split <;> simp only [imp_false] at this <;> omega with h | h <;> simp [h]
      exact ⟨1 - a, filled, by omega, by omega, .inr (h ▸ sumN_without _ ha)⟩
  have kept (g) : without a (T.count g) b = T.count g b := if_neg ne
  refine ⟨a, b, filled, fun g => sumN m (without b (without a (T.count g))), serves, full a ha, full b hb,
    fun g hg => by rw [← size g hg, sumN_without (T.count g) ha, sumN_without (without a _) hb, kept],
    shared.imp id fun h => Eq.trans ?_ h, fun social => ?_⟩
  · rw [← sumN_comm]
    exact sumN_congr fun g hg => by split <;> simp [size g hg, sumN_const]
  · rw [← T.sum social, length]
    refine sumQ_le fun g _ => ?_
    rw [sumQ_without _ _ _ ha, sumQ_without _ _ _ hb, kept, Rat.add_le_add_right, Rat.add_le_add_right]
    exact T.near_share g m _ fun j => by unfold without; grind only

end Adversary
