import BlocksAllowed
import RankCosts
import Ratios
import SortedView

/-! ## Profiles of a few clusters whose sizes are symbolic, and rivals that serve runs of them. -/

theorem sorted_of_ascending {x : List Rat} (up : x.Pairwise (· ≤ ·)) (r : Nat) : sorted x r = x[r]! := by
  rw [sorted, List.Perm.eq_of_pairwise (fun _ _ _ _ => Rat.le_antisymm) (sort_pairwise x) up (sort_perm x)]

def Clustered (x : List Rat) (n : Nat) (sizes : List Nat) (places : List Rat) : Prop :=
  x.length = n ∧ (∀ v ∈ x, v ∈ places) ∧ ∀ r, r < n → sorted x r = places[blockOf sizes r]!

theorem exists_clustered (n : Nat) (sizes : List Nat) (places : List Rat) (room : n ≤ sizes.sum)
    (length : sizes.length = places.length) (up : places.Pairwise (· ≤ ·)) : ∃ x, Clustered x n sizes places := by
  have spec {r} (h : r ∈ List.range n) := @blockOf_spec sizes r (Nat.lt_of_lt_of_le (List.mem_range.mp h) room)
  have entry {r} (h : r ∈ List.range n) := getElem!_pos places (blockOf sizes r) (length ▸ (spec h).1)
  refine ⟨(List.range n).map (places[blockOf sizes ·]!), by simp,
    List.forall_mem_map.mpr fun r h => entry h ▸ List.getElem_mem _, fun r h => ?_⟩
  rw [sorted_of_ascending, getElem!_pos _ r (by simpa using h), List.getElem_map, List.getElem_range]
  refine List.pairwise_map.mpr (List.pairwise_lt_range.imp_of_mem fun {a b} ha hb lt => ?_)
  if same : blockOf sizes a = blockOf sizes b then rw [same]; exact Rat.le_refl else
  rw [entry ha, entry hb]
  refine List.pairwise_iff_getElem.mp up _ _ _ _ (Nat.lt_of_not_le fun _ => ?_)
  have := @blockStart_mono sizes (blockOf sizes b + 1) (blockOf sizes a) (by omega)
  have := spec ha; have := spec hb
  omega

/-- The rival in which facility `order[t]` serves the run `t` of these sizes. -/
theorem exists_rival (s : Setting) {x : List Rat} (agents : x.length = s.n) (sizes order : List Nat) (ys places : List Rat)
    (room : s.n ≤ sizes.sum) (length : sizes.length = order.length) (placed : ys.length = s.capacities.length)
    (ordered : order.Perm (List.range ys.length) ∧ order.map (ys[·]!) = places)
    (onSites : ∀ sites ∈ s.sites, ∀ y ∈ ys, y ∈ sites)
    (fits : ∀ t, t < order.length → sizes[t]! ≤ s.capacities[order[t]!]!) :
    ∃ rival, s.Allows rival ∧ rival.locations = ys ∧
      PaysByRank imposed x rival fun r v => dist v places[blockOf sizes r]! := by
  obtain ⟨perm, rfl⟩ := ordered
  have run {i} (h : i < x.length) : blockOf sizes (rank x i) < order.length :=
    length ▸ (blockOf_spec (by have := rank_lt h; omega)).1
  refine ⟨⟨ys, (List.range x.length).map fun i => order[blockOf sizes (rank x i)]!⟩,
    ⟨placed, by simp [agents], List.forall_mem_map.mpr fun i h => ?_, fun j lt => ?_, onSites⟩, rfl, fun i h => ?_⟩
  · rw [getElem!_pos order _ (run (List.mem_range.mp h)), ← placed]
    exact List.mem_range.mp (perm.mem_iff.mp (List.getElem_mem _))
  · obtain ⟨t, ht, rfl⟩ := List.getElem_of_mem (perm.mem_iff.mpr (List.mem_range.mpr (placed ▸ lt)))
    have few := Nat.le_trans (count_blockOf sizes x.length (length ▸ ht)) (fits t ht)
    rw [← ((ranks_perm x).map _).count_eq, getElem!_pos order t ht] at few
    refine Nat.le_trans ?_ few
    simp only [List.count, List.countP_map]
    refine List.countP_mono_left fun i h => ?_
    simp only [Function.comp, beq_iff_eq, getElem!_pos order (blockOf sizes (rank x i)) (run (List.mem_range.mp h))]
    exact (List.getElem_inj (perm.nodup_iff.mpr List.nodup_range)).mp
  · simp [imposed, Outcome.servedAt, h, run h]

def gapsFrom : Nat → List Nat → List Nat
  | _, [] => []
  | a, b :: ends => (b - a) :: gapsFrom b ends

def RisesFrom : Nat → List Nat → Prop
  | _, [] => True
  | a, b :: ends => a ≤ b ∧ RisesFrom b ends

theorem blockStart_gaps {a : Nat} {ends : List Nat} (up : RisesFrom a ends) {j : Nat} (h : j ≤ ends.length) :
    a + blockStart (gapsFrom a ends) j = (a :: ends)[j]! := by
  induction j generalizing a ends with
  | zero => simp [blockStart_zero]
  | succ j ih =>
    match ends, up, h with
    | b :: ends, ⟨_, up⟩, h =>
      rw [gapsFrom, blockStart_cons, List.getElem!_cons_succ, ← ih up (Nat.le_of_succ_le_succ h)]
      omega

theorem between_edges {a b : Nat} (ends : List Nat) (up : RisesFrom 0 ends) (j : Nat) (lt : j.blt ends.length = true)
    (h : (0 :: ends)[j]! ≤ a ∧ b ≤ (0 :: ends)[j + 1]!) :
    blockStart (gapsFrom 0 ends) j ≤ a ∧ b ≤ blockStart (gapsFrom 0 ends) (j + 1) := by
  have lt : j < ends.length := Nat.blt_eq ▸ lt
  rwa [← blockStart_gaps up (Nat.le_of_lt lt), ← blockStart_gaps up lt, Nat.zero_add, Nat.zero_add] at h

theorem room_in_gaps {n : Nat} (ends : List Nat) (up : RisesFrom 0 ends) (h : n ≤ (0 :: ends)[ends.length]!) :
    n ≤ (gapsFrom 0 ends).sum := by
  have length (a) : (gapsFrom a ends).length = ends.length := by
    clear up h
    induction ends generalizing a <;> simp [gapsFrom, *]
  rwa [← blockStart_gaps up (Nat.le_refl _), Nat.zero_add, ← length 0, blockStart_length] at h

/-- `g` is `v` at the ranks from `a` up to `b`. -/
def Level (g : Nat → Rat) (a b : Nat) (v : Rat) : Prop := ∀ r, a ≤ r → r < b → g r = v

theorem Level.ofBlock {a b : Nat} (sizes : List Nat) (ys : List Rat) (j : Nat)
    (h : blockStart sizes j ≤ a ∧ b ≤ blockStart sizes (j + 1)) : Level (ys[blockOf sizes ·]!) a b ys[j]! :=
  fun _ _ _ => congrArg (ys[·]!) (blockOf_of_between j (by omega))

theorem Clustered.level {x places : List Rat} {n : Nat} {sizes : List Nat} (h : Clustered x n sizes places) (a b j : Nat)
    (inside : b ≤ n ∧ blockStart sizes j ≤ a ∧ b ≤ blockStart sizes (j + 1)) : Level (sorted x) a b places[j]! :=
  fun r low high => (h.2.2 r (by omega)).trans (Level.ofBlock sizes places j inside.2 r low high)

theorem Level.first {g : Nat → Rat} {a : Nat} {v : Rat} (h : Level g a (a + 1) v) : g a = v :=
  h a (Nat.le_refl a) (Nat.lt_succ_self a)

theorem Level.map {g : Nat → Rat} {a b : Nat} {v : Rat} (h : Level g a b v) (f : Rat → Rat) (w : Rat) (value : f v = w) :
    Level (fun r => f (g r)) a b w :=
  fun r low high => (congrArg f (h r low high)).trans value

theorem Level.distance {g y : Nat → Rat} {a b : Nat} {u v : Rat} (hg : Level g a b u) (hy : Level y a b v) (w : Rat)
    (value : dist u v = w) : Level (fun r => dist (g r) (y r)) a b w :=
  fun r low high => by simp only [hg r low high, hy r low high, value]

/-- From rank `a` up to `n`, `g` takes these values, each up to its end. -/
def Staircase (g : Nat → Rat) (n : Nat) : (a : Nat) → (ends : List Nat) → (values : List Rat) → Prop
  | a, b :: ends, v :: values => a ≤ b ∧ Level g a b v ∧ Staircase g n b ends values
  | a, _, _ => a = n

theorem places_congr {a b : Rat} {as bs : List Rat} (first : a = b) (rest : as = bs) : a :: as = b :: bs := by
  rw [first, rest]

theorem placed_on_sites {ys given : List Rat} (h : EveryPlace (fun y => SomePlace (y = ·) given) ys) :
    ∀ sites ∈ some given, ∀ y ∈ ys, y ∈ sites := by
  simpa [everyPlace_iff, somePlace_iff] using h
