import AgentRanks
import Each
import Model

/-! ## A profile that is written out: its sorted reports and its ranks unfold to piecewise-linear formulas. -/

/-- With a number for `n`, this unfolds to `∀ v0 v1 …, p [v0, v1, …]`. -/
def EveryList : (n : Nat) → (List Rat → Prop) → Prop
  | 0, p => p []
  | n + 1, p => ∀ v, EveryList n fun rest => p (v :: rest)

theorem EveryList.all {n : Nat} {p : List Rat → Prop} (h : EveryList n p) {x : List Rat} (size : x.length = n) : p x := by
  subst size
  induction x generalizing p with
  | nil => exact h
  | cons v x ih => exact ih (h v)

def sink (v : Rat) : List Rat → List Rat
  | [] => [v]
  | w :: rest => min v w :: sink (max v w) rest

theorem sink_eq {l : List Rat} (v : Rat) (up : l.Pairwise (· ≤ ·)) : sink v l = insertInOrder v l := by
  induction l generalizing v with
  | nil => rfl
  | cons w l ih =>
    rw [List.pairwise_cons] at up
    rw [sink, insertInOrder, ih _ up.2, Rat.min_def, Rat.max_def]
    split
    · cases l with
      | nil => rfl
      | cons u l => rw [insertInOrder, if_pos (up.1 u (.head _))]
    · rfl

/-- Sorting by minima and maxima, from the reports in any order. -/
theorem sorted_by_sinking {x y : List Rat} (h : x.Perm y) (r : Nat) : sorted x r = (y.foldr sink [])[r]! := by
  have same (y : List Rat) : y.foldr sink [] = y.foldr insertInOrder [] := by
    induction y with
    | nil => rfl
    | cons v y ih => rw [List.foldr_cons, ih, sink_eq v (sort_pairwise y)]; rfl
  rw [sorted, same, ((sort_perm x).trans (h.trans (sort_perm y).symm)).eq_of_pairwise
    (fun _ _ _ _ => Rat.le_antisymm) (sort_pairwise x) (sort_pairwise y)]

/-- A rank, as a sum of rationals. -/
def agentsAhead (x : List Rat) (i : Nat) : Rat :=
  ((x.take i).map fun v => if v ≤ x[i]! then 1 else 0).sum +
    ((x.drop (i + 1)).map fun v => if v < x[i]! then 1 else 0).sum

theorem rank_below (x : List Rat) (i cut : Nat) :
    (rank x i < cut → agentsAhead x i < OfNat.ofNat cut) ∧ (agentsAhead x i < OfNat.ofNat cut → rank x i < cut) := by
  have count (p : Rat → Prop) [DecidablePred p] (l : List Rat) :
      (l.map fun v => if p v then (1 : Rat) else 0).sum = (l.countP (p ·) : Nat) := by
    induction l with
    | nil => rfl
    | cons v l ih => by_cases h : p v <;> simp [h, ih, Rat.add_comm, Rat.zero_add]
  rw [agentsAhead, count (· ≤ x[i]!), count (· < x[i]!), ← Rat.natCast_add]
  exact ⟨Rat.natCast_lt_natCast.mpr, Rat.natCast_lt_natCast.mp⟩

/-- Where agent `i` is served, if `facility` gives the facility of each rank and `place` gives its location. -/
theorem imposed_by_rank (x ys : List Rat) (facility : Nat → Nat) (place : Nat → Rat) (i : Nat) (v : Rat)
    (lt : i < x.length) (same : (List.range x.length).map (ys[facility ·]!) = (List.range x.length).map place) :
    imposed ⟨ys, (List.range x.length).map fun i => facility (rank x i)⟩ i v = dist v (place (rank x i)) := by
  rw [← List.map_inj_left.mp same _ (List.mem_range.mpr (rank_lt lt))]
  simp [imposed, Outcome.servedAt, lt]

theorem joined_by (f : Rat → Rat → Rat) {a b y z : Rat} (first : a = y) (second : b = z) : f a b = f y z := by
  rw [first, second]
