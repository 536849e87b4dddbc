import Nearest
import AgentRanks

/-! ## The nearest rule serves each agent at a facility nearest its report. -/

/-- Facility `j` is nearest `v`, and has room. -/
def CanPick (ys : List Rat) (room : List Nat) (v : Rat) (j : Nat) : Prop :=
  j < ys.length ∧ 0 < room[j]! ∧ ∀ y ∈ ys, dist v ys[j]! ≤ dist v y

theorem pick_spec {ys : List Rat} {room : List Nat} {v : Rat} (h : pick ys room v < ys.length) :
    CanPick ys room v (pick ys room v) ∧ ∀ l, CanPick ys room v l → ys[pick ys room v]! ≤ ys[l]! := by
  simp only [pick] at h ⊢
  generalize found : List.find? _ _ = result at h ⊢
  cases result with
  | none => exact absurd h (Nat.lt_irrefl _)
  | some j =>
    have member := List.mem_of_find?_eq_some found
    have least := List.find?_some found
    simp only [List.mem_filter, List.mem_range, decide_eq_true_eq] at member least
    exact ⟨member, least⟩

theorem pickInTurn_length (ys : List Rat) (room : List Nat) (reports : List Rat) :
    (pickInTurn ys room reports).length = reports.length := by
  induction reports generalizing room with
  | nil => rfl
  | cons v rest ih => simp only [pickInTurn, List.length_cons, ih]

theorem pickInTurn_getElem (ys : List Rat) (room : List Nat) {reports : List Rat} {r : Nat}
    (h : r < reports.length) : ∃ left, (pickInTurn ys room reports)[r]! = pick ys left reports[r]! := by
  induction reports generalizing room r with
  | nil => cases h
  | cons v rest ih =>
    cases r with
    | zero => exact ⟨room, by simp only [pickInTurn, List.getElem!_cons_zero]⟩
    | succ r => simpa only [pickInTurn, List.getElem!_cons_succ] using ih _ (Nat.lt_of_succ_lt_succ h)

/-- **Nearest service.** If the outcome is allowed, each agent is served at a facility nearest its report. -/
theorem toNearest_serves {s : Setting} {x ys : List Rat} (allowed : s.Allows (toNearest s x ys)) {i : Nat}
    (hi : i < x.length) :
    (toNearest s x ys).servedAt i ∈ ys ∧ ∀ y ∈ ys, dist x[i]! ((toNearest s x ys).servedAt i) ≤ dist x[i]! y := by
  have inside : i < (toNearest s x ys).assignment.length := by simpa [toNearest] using hi
  have valid : (toNearest s x ys).assignment[i]! < ys.length := by
    rw [getElem!_pos _ i inside, show ys.length = _ from allowed.1]
    exact allowed.2.2.1 _ (List.getElem_mem _)
  obtain ⟨room, picked⟩ := pickInTurn_getElem ys s.capacities
    (reports := (List.range x.length).map (sorted x)) (r := rank x i) (by simpa using rank_lt hi)
  have entry (f : Nat → Rat) : ((List.range x.length).map f)[rank x i]! = f (rank x i) := by simp [rank_lt hi]
  rw [entry, sorted_rank hi] at picked
  have same : (toNearest s x ys).assignment[i]! = pick ys room x[i]! := by
    rw [← picked, getElem!_pos _ i inside]
    simp only [toNearest, List.getElem_map, List.getElem_range]
  rw [show (toNearest s x ys).servedAt i = ys[(toNearest s x ys).assignment[i]!]! from rfl]
  rw [same] at valid ⊢
  exact ⟨by rw [getElem!_pos ys _ valid]; exact List.getElem_mem _, (pick_spec valid).1.2.2⟩
