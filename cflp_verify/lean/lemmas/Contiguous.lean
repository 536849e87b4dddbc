import RankSums

/-! ## For the social cost, every rival costs at least as much as one that serves runs of consecutive ranks. -/

/-- Each run of these sizes has a facility of its own that is large enough, and each facility has a run. -/
def FitsInto : (sizes capacities : List Nat) → Prop
  | [], capacities => capacities = []
  | size :: rest, capacities => ∃ c ∈ capacities, size ≤ c ∧ FitsInto rest (capacities.erase c)

/-- What the agents from rank `start` on pay, if runs of these sizes are served at `z j`, `z (j + 1)`, …. -/
def runsCost (o z : Nat → Rat) (j start : Nat) : (sizes : List Nat) → Rat
  | [] => 0
  | size :: rest => runCost o start size (z j) + runsCost o z (j + 1) (start + size) rest

/-- No rival beats all the runs that fit these capacities. -/
def RunsSuffice (s : Setting) (capacities : List Nat) (cost : Outcome → Nat → Rat → Rat) : Prop :=
  ∀ x rival, x.length = s.n → s.Allows rival → ∃ sizes z, FitsInto sizes capacities ∧ sizes.sum = s.n ∧
    (∀ j < capacities.length, ∀ sites ∈ s.sites, z j ∈ sites) ∧
    runsCost (sorted x) z 0 0 sizes ≤ socialCost cost x rival

theorem FitsInto.bounds {sizes capacities : List Nat} (h : FitsInto sizes capacities) :
    sizes.length = capacities.length ∧ sizes.sum ≤ capacities.sum ∧ ∀ size ∈ sizes, ∃ c ∈ capacities, size ≤ c := by
  induction sizes generalizing capacities with
  | nil => cases h; simp
  | cons size rest ih =>
    obtain ⟨c, mem, le, h⟩ := h
    obtain ⟨length, sum, each⟩ := ih h
    have perm := List.perm_cons_erase mem
    refine ⟨by simp [perm.length_eq, length], by simp only [perm.sum_nat, List.sum_cons]; omega, ?_⟩
    exact List.forall_mem_cons.mpr ⟨⟨c, mem, le⟩, fun a ha => (each a ha).imp fun _ h => ⟨List.mem_of_mem_erase h.1, h.2⟩⟩

theorem fitsInto_of_perm {size capacity : Nat → Nat} {order capacities : List Nat}
    (perm : (order.map capacity).Perm capacities) (h : ∀ j ∈ order, size j ≤ capacity j) :
    FitsInto (order.map size) capacities := by
  induction order generalizing capacities with
  | nil => exact perm.symm.eq_nil
  | cons j order ih =>
    rw [List.forall_mem_cons] at h
    rw [List.map_cons, List.cons_perm_iff_perm_erase] at perm
    exact ⟨_, perm.1, h.1, ih perm.2 h.2⟩

def pairedCost : List Rat → List Rat → Rat
  | a :: as, b :: bs => dist a b + pairedCost as bs
  | _, _ => 0

theorem dist_uncross {a b y z : Rat} (_ : a ≤ b) (_ : y ≤ z) : dist a y + dist b z ≤ dist a z + dist b y := by
  have := dist_cases a y; have := dist_cases b z; have := dist_cases a z; have := dist_cases b y
  grind only

theorem insertInOrder_least {v : Rat} {l : List Rat} (h : ∀ w ∈ l, v ≤ w) : insertInOrder v l = v :: l := by
  cases l <;> simp_all [insertInOrder]

theorem pairedCost_insert {as bs : List Rat} (a b : Rat) (same : as.length = bs.length)
    (ha : as.Pairwise (· ≤ ·)) (hb : bs.Pairwise (· ≤ ·)) :
    pairedCost (insertInOrder a as) (insertInOrder b bs) ≤ dist a b + pairedCost as bs := by
  induction as generalizing bs a b with
  | nil => cases List.eq_nil_of_length_eq_zero same.symm; exact Rat.le_refl
  | cons u as ih =>
    obtain _ | ⟨v, bs⟩ := bs
    · cases same
    rw [List.pairwise_cons] at ha hb
    replace ih := fun a b => ih a b (Nat.succ.inj same) ha.2 hb.2
    have both := ih a b
    have left := insertInOrder_least ha.1 ▸ ih u b
    have right := insertInOrder_least hb.1 ▸ ih a v
    have := @dist_uncross a u v b
    have := @dist_uncross u a b v
    clear ih ha hb same
    simp only [insertInOrder]
    split <;> split <;> simp only [pairedCost] <;> grind only

/-- Pairing two lists in sorted order costs least. -/
theorem pairedCost_sort (f g : Nat → Rat) (l : List Nat) :
    pairedCost ((l.map f).foldr insertInOrder []) ((l.map g).foldr insertInOrder []) ≤
      (l.map fun i => dist (f i) (g i)).sum := by
  induction l with
  | nil => exact Rat.le_refl
  | cons i l ih =>
    refine Rat.le_trans (pairedCost_insert _ _ ?_ (sort_pairwise _) (sort_pairwise _)) (Rat.add_le_add_left.mpr ih)
    simp only [(sort_perm _).length_eq, List.length_map]

theorem pairedCost_replicate (o : Nat → Rat) (start size more : Nat) (y : Rat) (rest : List Rat) :
    pairedCost ((List.range' start (size + more)).map o) (List.replicate size y ++ rest) =
      runCost o start size y + pairedCost ((List.range' (start + size) more).map o) rest := by
  induction size generalizing start with
  | zero => simp [runCost, sumFrom, Rat.zero_add]
  | succ size ih =>
    rw [Nat.add_right_comm, List.range'_succ, List.replicate_succ, List.map_cons, List.cons_append, pairedCost, ih,
      ← Rat.add_assoc, Nat.add_right_comm]
    rfl

theorem runsCost_eq_pairedCost (o z place : Nat → Rat) (size : Nat → Nat) (order : List Nat) (j start : Nat)
    (h : ∀ i < order.length, z (j + i) = place order[i]!) :
    runsCost o z j start (order.map size) = pairedCost ((List.range' start (order.map size).sum).map o)
      (order.flatMap fun l => List.replicate (size l) (place l)) := by
  induction order generalizing j start with
  | nil => rfl
  | cons l order ih =>
    rw [List.map_cons, List.sum_cons, List.flatMap_cons, pairedCost_replicate, runsCost, ih, show z j = _ from h 0 (by simp)]
    · simp
    · intro i hi; simpa [Nat.add_right_comm j 1, Nat.add_assoc] using h (i + 1) (by simpa using hi)

theorem map_range_getElem! {α : Type} [Inhabited α] (l : List α) : (List.range l.length).map (l[·]!) = l :=
  List.ext_getElem (by simp) fun i _ h => by simp [h]

theorem count_grouped (size : Nat → Nat) (order : List Nat) (j : Nat) :
    (order.flatMap fun l => List.replicate (size l) l).count j = order.count j * size j := by
  induction order with
  | nil => simp
  | cons l order ih => by_cases h : l = j <;> simp [List.count_replicate, Nat.add_mul, Nat.add_comm, ih, h]

/-- **Contiguous rivals.** The runs are the loads of the rival's facilities, from left to right. -/
theorem runsSuffice_imposed (s : Setting) : RunsSuffice s s.capacities imposed := by
  intro x ⟨locations, assignment⟩ agents ⟨placed, served, valid, room, onSites⟩
  dsimp only at placed served valid room onSites
  obtain ⟨order, perm, up⟩ : ∃ order : List Nat, order.Perm (List.range s.capacities.length) ∧
      order.Pairwise fun i j => decide (locations[i]! ≤ locations[j]!) :=
    ⟨_, List.mergeSort_perm .., List.pairwise_mergeSort
      (fun _ _ _ => by simpa only [decide_eq_true_eq] using Rat.le_trans)
      (fun _ _ => by simpa only [Bool.or_eq_true, decide_eq_true_eq] using Rat.le_total) _⟩
  have listed {j} (h : j ∈ order) := List.mem_range.mp (perm.mem_iff.mp h)
  have grouped : (order.flatMap fun l => List.replicate (assignment.count l) l).Perm assignment :=
    List.perm_iff_count.mpr fun j => by
      rw [count_grouped, perm.count_eq, List.count_range]
      split
      · omega
      next h => rw [List.count_eq_zero.mpr (mt (valid j) h)]
  have total : (order.map assignment.count).sum = s.n := by simpa [served] using grouped.length_eq
  refine ⟨order.map assignment.count, fun j => locations[order[j]!]!, ?_, total, fun j hj sites h => ?_, ?_⟩
  · exact fitsInto_of_perm (by simpa only [map_range_getElem!] using perm.map (s.capacities[·]!))
      fun j h => room j (listed h)
  · have hj : j < order.length := by simpa [perm.length_eq] using hj
    dsimp only
    rw [getElem!_pos order j hj, getElem!_pos locations _ (placed ▸ listed (List.getElem_mem hj))]
    exact onSites sites h _ (List.getElem_mem _)
  have places : (order.flatMap fun l => List.replicate (assignment.count l) locations[l]!) =
      ((List.range x.length).map fun i => locations[assignment[i]!]!).foldr insertInOrder [] := by
    refine List.Perm.eq_of_pairwise (le := (· ≤ ·)) (fun _ _ _ _ => Rat.le_antisymm) ?_ (sort_pairwise _)
      (.trans ?_ (sort_perm _).symm)
    · refine List.pairwise_flatMap.mpr ⟨fun _ _ => List.pairwise_replicate.mpr (.inr Rat.le_refl), up.imp ?_⟩
      intro i j le a ha b hb
      rw [List.eq_of_mem_replicate ha, List.eq_of_mem_replicate hb]
      exact of_decide_eq_true le
    · have := (grouped.trans (.of_eq (map_range_getElem! assignment).symm)).map (locations[·]!)
      simpa only [List.map_flatMap, List.map_replicate, List.map_map, Function.comp_def, served, agents] using this
  have reports : (List.range' 0 s.n).map (sorted x) = x.foldr insertInOrder [] := by
    rw [← List.range_eq_range', ← agents, ← (sort_perm x).length_eq]
    exact map_range_getElem! _
  have := pairedCost_sort (x[·]!) (fun i => locations[assignment[i]!]!) (List.range x.length)
  rw [map_range_getElem!] at this
  rwa [runsCost_eq_pairedCost _ _ (locations[·]!) _ _ _ _ (fun _ _ => by rw [Nat.zero_add]), total, reports, places]
