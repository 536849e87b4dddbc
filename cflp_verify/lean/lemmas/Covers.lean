import Ratios
import SortedView
import WorstOff

/-! ## A rival of max cost `C` covers the sorted reports with runs, each within `C` of one facility. -/

/-- Facilities of these capacities, from left to right, cover the ranks from `a` up to `n`. -/
def Cover (s : Setting) (n : Nat) (o : Nat → Rat) (C : Rat) : List Nat → Nat → Prop
  | [], a => a = n
  | c :: rest, a => ∃ b z, (a ≤ b ∧ b ≤ a + c) ∧ (∀ sites ∈ s.sites, z ∈ sites) ∧
    (a < b → z - C ≤ o a ∧ o (b - 1) ≤ z + C) ∧ Cover s n o C rest b

theorem countP_by_agent (p : Rat → Bool) (x : List Rat) : x.countP p = (List.range x.length).countP (p x[·]!) := by
  have : (List.range x.length).map (x[·]!) = x := List.ext_getElem (by simp) fun i _ h => by simp [h]
  conv => lhs; rw [← this, List.countP_map]
  rfl

/-- The runs are the loads of the facilities. Those in `F` remain, and the others stand no further right. -/
theorem cover_of_loads {s : Setting} {x : List Rat} {o z : Nat → Rat} {C : Rat} {server room : Nat → Nat}
    (view : SortedView s x o) (near : ∀ i ∈ List.range x.length, z (server i) - C ≤ x[i]! ∧ x[i]! ≤ z (server i) + C)
    (F : List Nat) (up : F.Pairwise fun i j => z i ≤ z j)
    (fits : ∀ j ∈ F, (List.range x.length).countP (server · == j) ≤ room j ∧ ∀ sites ∈ s.sites, z j ∈ sites)
    (left : ∀ i ∈ List.range x.length, server i ∉ F → ∀ j ∈ F, z (server i) ≤ z j) :
    Cover s x.length o C (F.map room) ((List.range x.length).countP (server · ∉ F)) := by
  induction F with
  | nil => simp [Cover]
  | cons j F ih =>
    rw [List.pairwise_cons] at up
    rw [List.forall_mem_cons] at fits
    have before (i hi) (h : server i ∉ F) : z (server i) ≤ z j :=
      if same : server i = j then same ▸ Rat.le_refl else left i hi (by simp [same, h]) j (.head _)
    have grows (l : List Nat) : l.countP (server · ∉ F) ≤ l.countP (server · ∉ j :: F) + l.countP (server · == j) := by
      induction l with
      | nil => simp
      | cons i l ih =>
        simp only [List.countP_cons, decide_eq_true_eq, beq_iff_eq, List.mem_cons] at ih ⊢
        clear near left before fits; grind only
    have most : (List.range x.length).countP (server · ∉ F) ≤ x.length := by
      simpa only [List.length_range] using List.countP_le_length (l := List.range x.length)
    have agents := view.length
    refine ⟨_, z j, ⟨List.countP_mono_left (by simp), Nat.le_trans (grows _) (Nat.add_le_add_left fits.1.1 _)⟩, fits.1.2,
      fun lt => ?_, ih up.2 fits.2 fun i hi h l hl => Rat.le_trans (before i hi h) (up.1 l hl)⟩
    rw [← view.same _ (by omega), ← view.same _ (by omega)]
    constructor
    · refine Rat.not_lt.mp fun h => Nat.not_le.mpr ((sorted_iff (leftward_lt _) (by omega)).mp (decide_eq_true h)) ?_
      rw [countP_by_agent]
      refine List.countP_mono_left fun i hi h => decide_eq_true fun member => ?_
      have : z j ≤ z (server i) := (List.mem_cons.mp member).elim (· ▸ Rat.le_refl) (up.1 _)
      exact (by grind only : ∀ a b v : Rat, a ≤ b → b - C ≤ v → ¬ v < a - C) _ _ _ this (near i hi).1 (of_decide_eq_true h)
    · refine of_decide_eq_true ((sorted_iff (leftward_le _) (by omega)).mpr
        (Nat.lt_of_lt_of_le (Nat.sub_one_lt (by omega)) ?_))
      rw [countP_by_agent]
      exact List.countP_mono_left fun i hi h => decide_eq_true <|
        Rat.le_trans (near i hi).2 (Rat.add_le_add_right.mpr (before i hi (of_decide_eq_true h)))

/-- **Contiguous rivals**, for the max cost. -/
theorem exists_cover {s : Setting} {x : List Rat} {o : Nat → Rat} {rival : Outcome} (view : SortedView s x o)
    (allowed : s.Allows rival) : ∃ order, order.Perm s.capacities ∧ Cover s s.n o (maxCost imposed x rival) order 0 := by
  obtain ⟨placed, served, valid, room, onSites⟩ := allowed
  obtain ⟨F, perm, up⟩ : ∃ F : List Nat, F.Perm (List.range s.capacities.length) ∧
      F.Pairwise fun i j => decide (rival.locations[i]! ≤ rival.locations[j]!) :=
    ⟨_, List.mergeSort_perm .., List.pairwise_mergeSort
      (fun _ _ _ => by simpa only [decide_eq_true_eq] using Rat.le_trans)
      (fun _ _ => by simpa only [Bool.or_eq_true, decide_eq_true_eq] using Rat.le_total) _⟩
  have entries (l : List Nat) : (List.range l.length).map (l[·]!) = l :=
    List.ext_getElem (by simp) fun i _ h => by simp [h]
  have agents := view.length.trans served.symm
  have all (i) (h : i ∈ List.range x.length) : rival.assignment[i]! ∈ F :=
    perm.mem_iff.mpr <| List.mem_range.mpr <| valid _ <| by
      rw [getElem!_pos rival.assignment i (agents ▸ List.mem_range.mp h)]; exact List.getElem_mem _
  have within (v y C : Rat) : dist v y ≤ C → y - C ≤ v ∧ v ≤ y + C := by
    clear all entries valid room onSites; grind only [dist, Rat.abs]
  have := cover_of_loads (z := (rival.locations[·]!)) (server := (rival.assignment[·]!)) (room := (s.capacities[·]!))
    (C := maxCost imposed x rival) view
    (fun i h => within _ _ _ (((maxCost_le_iff (cost := imposed)).mp Rat.le_refl).2 i (List.mem_range.mp h)))
    F (up.imp of_decide_eq_true) (fun j h => ?_) fun i h no => absurd (all i h) no
  · rw [List.countP_eq_zero.mpr fun i h => by simpa only [decide_eq_true_eq, Decidable.not_not] using all i h,
      view.length] at this
    exact ⟨_, (perm.map _).trans (.of_eq (entries _)), this⟩
  have lt := List.mem_range.mp (perm.mem_iff.mp h)
  refine ⟨?_, fun sites h => onSites sites h _ ?_⟩
  · have := room j lt
    rwa [← entries rival.assignment, List.count, List.countP_map, ← agents] at this
  · rw [getElem!_pos rival.locations j (placed ▸ lt)]; exact List.getElem_mem _

def withInserted (c : Nat) : List Nat → List (List Nat)
  | [] => [[c]]
  | d :: rest => (c :: d :: rest) :: (withInserted c rest).map (d :: ·)

def everyOrder : List Nat → List (List Nat)
  | [] => [[]]
  | c :: rest => (everyOrder rest).flatMap (withInserted c)

theorem mem_everyOrder (capacities order : List Nat) (perm : order.Perm capacities) : order ∈ everyOrder capacities := by
  induction capacities generalizing order with
  | nil => simp [everyOrder, perm.eq_nil]
  | cons c rest ih =>
    obtain ⟨pre, post, rfl⟩ := List.append_of_mem (perm.mem_iff.mpr (.head _))
    refine List.mem_flatMap.mpr ⟨pre ++ post, ih _ (List.perm_middle.symm.trans perm).cons_inv, ?_⟩
    clear perm ih
    induction pre with
    | nil => cases post <;> exact .head _
    | cons d pre ih => exact .tail _ (List.mem_map_of_mem ih)

theorem mem_onlyOrder (m k : Nat) (order : List Nat) (perm : order.Perm (List.replicate m k)) :
    order ∈ [List.replicate m k] :=
  List.mem_singleton.mpr (List.perm_replicate.mp perm)

/-- On a list that is written out, this unfolds to a disjunction. -/
def SomeOrder (p : List Nat → Prop) : List (List Nat) → Prop
  | [] => False
  | order :: rest => p order ∨ SomeOrder p rest

/-- To bound the max ratio, compare with a cover in each order of the capacities. -/
theorem maxRatio_of_covers {s : Setting} {paid : List Rat → Rat} {ratio : Rat} (n : Nat) (size : s.n = n) (some : 0 < n)
    (orders : List (List Nat)) (all : ∀ order, order.Perm s.capacities → order ∈ orders)
    (h : ∀ x o C, s.Profile x → SortedView s x o → 0 ≤ C → SomeOrder (Cover s n o C · 0) orders → paid x ≤ ratio * C) :
    RatioAtMost s (maxCost imposed) paid ratio := fun x rival valid allowed => by
  subst size
  obtain ⟨o, view⟩ := exists_sortedView some valid.1 valid.2.1
  obtain ⟨order, perm, cover⟩ := exists_cover view allowed
  refine h x o _ valid view (maxCost_le_iff.mp Rat.le_refl).1 ?_
  have member := all order perm
  clear all h
  induction member with
  | head => exact .inl cover
  | tail _ _ ih => exact .inr ih

theorem PaysByRank.worstIn {s : Setting} {x : List Rat} {o : Nat → Rat} {cost : Outcome → Nat → Rat → Rat} {out : Outcome}
    {f : Nat → Rat → Rat} (pays : PaysByRank cost x out f) (view : SortedView s x o) (nonneg : ∀ i v, 0 ≤ cost out i v)
    (n : Nat) (size : s.n = n) (some : 0 < n) : ∃ M r, r < n ∧ maxCost cost x out = M ∧ M = f r (o r) := by
  have := view.length
  obtain ⟨r, lt, worst⟩ := pays.worst nonneg (by omega)
  exact ⟨_, r, by omega, worst, by rw [view.same r (by omega)]⟩
