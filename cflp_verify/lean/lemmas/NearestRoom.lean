import NearestService
import SortedView

/-! ## Hall's condition: the nearest rule serves everyone unless some run of facilities is crowded. -/

/-- The room at the facilities that stand from `low` to `high`. -/
def roomWithin (low high : Rat) : List Rat → List Nat → Nat
  | y :: ys, c :: room => (if low ≤ y ∧ y ≤ high then c else 0) + roomWithin low high ys room
  | _, _ => 0

theorem roomWithin_modify (low high : Rat) {ys : List Rat} {room : List Nat} {j : Nat} (hj : j < ys.length)
    (free : 0 < room[j]!) : roomWithin low high ys room =
      roomWithin low high ys (room.modify j (· - 1)) + if low ≤ ys[j]! ∧ ys[j]! ≤ high then 1 else 0 := by
  induction ys generalizing room j with
  | nil => cases hj
  | cons y ys ih =>
    match room, j with
    | [], _ => simp at free
    | c :: room, 0 =>
      simp only [List.getElem!_cons_zero, List.modify_zero_cons, roomWithin] at free ⊢
      split <;> omega
    | c :: room, j + 1 =>
      simp only [List.getElem!_cons_succ, List.modify_succ_cons, roomWithin] at free ⊢
      rw [ih (Nat.lt_of_succ_lt_succ hj) free, Nat.add_assoc]

/-- If one run has more room than another, a facility with room is in the first alone. -/
theorem roomWithin_lt {a b low high : Rat} {ys : List Rat} {room : List Nat}
    (h : roomWithin a b ys room < roomWithin low high ys room) :
    ∃ j, j < ys.length ∧ 0 < room[j]! ∧ (low ≤ ys[j]! ∧ ys[j]! ≤ high) ∧ ¬ (a ≤ ys[j]! ∧ ys[j]! ≤ b) := by
  induction ys generalizing room with
  | nil => cases h
  | cons y ys ih =>
    cases room with
    | nil => cases h
    | cons c room =>
      if later : roomWithin a b ys room < roomWithin low high ys room then
        obtain ⟨j, hj, rest⟩ := ih later
        exact ⟨j + 1, Nat.succ_lt_succ hj, by simpa only [List.getElem!_cons_succ] using rest⟩
      else
        refine ⟨0, Nat.zero_lt_succ _, ?_⟩
        simp only [roomWithin, List.getElem!_cons_zero] at h ⊢
        clear ih
        grind only

theorem roomWithin_empty (ys : List Rat) (room : List Nat) : roomWithin 1 0 ys room = 0 := by
  fun_induction roomWithin 1 0 ys room <;> grind only

theorem exists_least {α : Type} (f : α → Rat) {l : List α} (h : l ≠ []) : ∃ a ∈ l, ∀ b ∈ l, f a ≤ f b := by
  induction l with
  | nil => exact absurd rfl h
  | cons a l ih =>
    if empty : l = [] then exact ⟨a, by simp [empty]⟩ else
    obtain ⟨b, member, least⟩ := ih empty
    rcases Rat.le_total (a := f a) (b := f b) with le | le
    · exact ⟨a, .head _, List.forall_mem_cons.mpr ⟨Rat.le_refl, fun c hc => Rat.le_trans le (least c hc)⟩⟩
    · exact ⟨b, .tail _ member, List.forall_mem_cons.mpr ⟨le, least⟩⟩

theorem pick_lt {ys : List Rat} {room : List Nat} {v : Rat} {j : Nat} (h : CanPick ys room v j) :
    pick ys room v < ys.length := by
  simp only [pick]
  generalize listed : List.filter _ _ = options
  have member (l) : l ∈ options ↔ CanPick ys room v l := by
    simp only [← listed, List.mem_filter, List.mem_range, decide_eq_true_eq, CanPick]
  obtain ⟨l, hl, least⟩ := exists_least (ys[·]!) (List.ne_nil_of_mem ((member j).mpr h))
  generalize found : List.find? _ _ = result
  cases result with
  | none => exact absurd (decide_eq_true least) (List.find?_eq_none.mp found l hl)
  | some l => exact ((member l).mp (List.mem_of_find?_eq_some found)).1

/-- From rank `t` on, no run of facilities is the only choice of more agents than it has room for. -/
def Uncrowded (n : Nat) (o : Nat → Rat) (ys : List Rat) (room : List Nat) (t : Nat) : Prop :=
  ∀ low ∈ ys, ∀ high ∈ ys, low ≤ high → ∀ r, t ≤ r → r + roomWithin low high ys room < n →
    (∀ z ∈ ys, z < low → z + low < 2 * o r) →
    ¬ ∀ z ∈ ys, high < z → 2 * o (r + roomWithin low high ys room) < z + high

theorem Uncrowded.picks {n t : Nat} {o : Nat → Rat} {ys : List Rat} {room : List Nat}
    (h : Uncrowded n o ys room t) (some : ys ≠ []) (ht : t < n) : pick ys room (o t) < ys.length := by
  obtain ⟨y, hy, least⟩ := exists_least (dist (o t)) some
  simp only [dist_le_dist_iff] at least
  have run : ∃ low ∈ ys, ∃ high ∈ ys, low ≤ high ∧ ∀ z ∈ ys,
      (z < low → z + low < 2 * o t) ∧ (high < z → 2 * o t < z + high) ∧ (low ≤ z ∧ z ≤ high → z = y ∨ z + y = 2 * o t) := by
    clear h
    if mirror : 2 * o t - y ∈ ys then
      if y ≤ o t then exact ⟨y, hy, _, mirror, by grind only, fun z hz => by have := least z hz; clear least; grind only⟩
      else exact ⟨_, mirror, y, hy, by grind only, fun z hz => by have := least z hz; clear least; grind only⟩
    else
      refine ⟨y, hy, y, hy, Rat.le_refl, fun z hz => ?_⟩
      have : z ≠ 2 * o t - y := fun e => mirror (e ▸ hz)
      have := least z hz
      clear least
      grind only
  obtain ⟨low, hl, high, hh, le, run⟩ := run
  have : roomWithin 1 0 ys room < roomWithin low high ys room := by
    rw [roomWithin_empty]
    refine Nat.pos_of_ne_zero fun full => h low hl high hh le t (Nat.le_refl _) (by omega) (fun z hz => (run z hz).1) ?_
    rw [full]
    exact fun z hz => (run z hz).2.1
  obtain ⟨j, hj, free, within, -⟩ := roomWithin_lt this
  refine pick_lt ⟨hj, free, fun z hz => (dist_le_dist_iff ..).mpr ?_⟩
  have := (run ys[j]! (by simp [hj])).2.2 within
  have := least z hz
  clear h run least
  grind only

theorem Uncrowded.next {n t : Nat} {o : Nat → Rat} {ys : List Rat} {room : List Nat} (up : Ascending o)
    (h : Uncrowded n o ys room t) (valid : pick ys room (o t) < ys.length) :
    Uncrowded n o ys (room.modify (pick ys room (o t)) (· - 1)) (t + 1) := by
  obtain ⟨⟨-, free, nearest⟩, leftmost⟩ := pick_spec valid
  generalize pick ys room (o t) = j at *
  intro low hl high hh le r hr few left right
  have less := roomWithin_modify low high valid free
  generalize roomWithin low high ys (room.modify j (· - 1)) = rest at *
  split at less
  case isFalse => exact h low hl high hh le r (by omega) (by omega) left (less ▸ right)
  case isTrue within =>
  -- Some run with no more room was the only choice of this agent too.
  have ⟨a, ha, below, small, confined⟩ : ∃ a ∈ ys, a ≤ high ∧ roomWithin a high ys room ≤ rest + 1 ∧
      ∀ z ∈ ys, z < a → z + a < 2 * o t := by
    clear h left right
    if confined : ∀ z ∈ ys, z < low → z + low < 2 * o t then exact ⟨low, hl, le, by omega, confined⟩ else
    obtain ⟨a, ha, lt, tie⟩ : ∃ a ∈ ys, a < low ∧ ¬ a + low < 2 * o t := by simpa using confined
    simp only [CanPick, dist_le_dist_iff] at nearest leftmost
    have : ys[j]! = low ∧ a + low = 2 * o t := by have := nearest a ha; clear nearest leftmost confined; grind only
    refine ⟨a, ha, by clear nearest leftmost confined; grind only, Nat.le_of_not_lt fun more => ?_,
      fun z _ _ => by clear nearest leftmost confined; grind only⟩
    obtain ⟨l, hl, free, inner, outer⟩ := roomWithin_lt (less ▸ more)
    have : ys[l]! = a := by have := nearest ys[l]! (by simp [hl]); clear nearest leftmost confined; grind only
    have := leftmost l ⟨hl, free, fun z hz => by have := nearest z hz; clear nearest leftmost confined; grind only⟩
    clear nearest leftmost confined
    grind only
  refine h a ha high hh below (r - 1) (by omega) (by omega) (fun z hz lt => ?_) (fun z hz lt => ?_)
  · have := confined z hz lt
    have := up t (r - 1) (by omega)
    clear h left right confined nearest leftmost
    grind only
  · have := right z hz lt
    have := up (r - 1 + roomWithin a high ys room) (r + rest) (by omega)
    clear h left right confined nearest leftmost
    grind only

theorem Uncrowded.serves {n : Nat} {o : Nat → Rat} {ys : List Rat} (up : Ascending o) (some : ys ≠ [])
    (count : Nat) {t : Nat} {room : List Nat} (h : Uncrowded n o ys room t) (total : t + count = n) :
    let picks := pickInTurn ys room ((List.range' t count).map o)
    (∀ j ∈ picks, j < ys.length) ∧ ∀ j, picks.count j ≤ room[j]! := by
  induction count generalizing t room with
  | zero => simp [pickInTurn]
  | succ count ih =>
    have valid := h.picks some (by omega)
    have free := (pick_spec valid).1.2.1
    obtain ⟨later, loads⟩ := ih (h.next up valid) (by omega)
    simp only [List.range'_succ, List.map_cons, pickInTurn]
    refine ⟨List.forall_mem_cons.mpr ⟨valid, later⟩, fun j => ?_⟩
    have load := loads j
    generalize pick ys room (o t) = l at free load ⊢
    simp only [List.getElem!_eq_getElem?_getD, List.getElem?_modify, List.count_cons, beq_iff_eq] at free load ⊢
    if same : l = j then
      subst same
      cases entry : room[l]? <;> simp [entry] at free load ⊢
      omega
    else simpa [same] using load

/-- **Nearest with capacities.** If no run of facilities is crowded, the outcome is allowed. -/
theorem allows_toNearest {s : Setting} {x ys : List Rat} {o : Nat → Rat} (view : SortedView s x o)
    (some : ys ≠ []) (length : ys.length = s.capacities.length) (h : Uncrowded s.n o ys s.capacities 0)
    (sites : ∀ sites ∈ s.sites, ∀ y ∈ ys, y ∈ sites) : s.Allows (toNearest s x ys) := by
  have reports : (List.range x.length).map (sorted x) = (List.range' 0 s.n).map o := by
    rw [← List.range_eq_range', view.length]
    exact List.map_congr_left fun r hr => view.same r (List.mem_range.mp hr)
  obtain ⟨valid, loads⟩ := h.serves view.up some s.n (Nat.zero_add _)
  rw [← reports] at valid loads
  have size := pickInTurn_length ys s.capacities ((List.range x.length).map (sorted x))
  simp only [toNearest]
  generalize pickInTurn ys s.capacities _ = picks at *
  have perm := by_rank_perm x fun r _ => picks[r]!
  rw [show (List.range x.length).map (picks[·]!) = picks from
    List.ext_getElem (by simp [size]) fun r _ hr => by simp [hr]] at perm
  exact ⟨length, by simpa using view.length, fun j hj => length ▸ valid j (perm.mem_iff.mp hj),
    fun j _ => perm.count_eq j ▸ loads j, sites⟩

theorem on_no_sites {ys : List Rat} : ∀ sites ∈ (none : Option (List Rat)), ∀ y ∈ ys, y ∈ sites := nofun

theorem on_the_sites {ys given : List Rat} (h : EveryPlace (fun y => SomePlace (y = ·) given) ys) :
    ∀ sites ∈ some given, ∀ y ∈ ys, y ∈ sites := by
  rintro _ ⟨⟩ y hy
  obtain ⟨_, member, rfl⟩ := somePlace_iff.mp (everyPlace_iff.mp h y hy)
  exact member

/-- The agents who do not fit into one of two facilities are willing to use the other. -/
def PairFits (n : Nat) (o : Nat → Rat) (left right : Rat) (a b : Nat) : Prop :=
  left < right → (a < n → left + right ≤ 2 * o a) ∧ (b < n → 2 * o (n - b - 1) ≤ left + right)

/-- Hall's condition for two facilities. -/
theorem uncrowded_pair {n a b : Nat} {o : Nat → Rat} {y z : Rat} (up : Ascending o) (total : n ≤ a + b)
    (fits : PairFits n o y z a b ∧ PairFits n o z y b a) : Uncrowded n o [y, z] [a, b] 0 := by
  intro low hl high hh le r _ few left right
  have ends (c) (h : r + c < n) : c < n ∧ o c ≤ o (r + c) ∧ o r ≤ o (n - c - 1) :=
    ⟨by omega, up _ _ (by omega), up _ _ (by omega)⟩
  simp only [List.mem_cons, List.not_mem_nil, or_false, forall_eq_or_imp, forall_eq] at hl hh left right
  simp only [roomWithin, PairFits] at few right fits
  by_cases first : low ≤ y ∧ y ≤ high <;> by_cases second : low ≤ z ∧ z ≤ high <;>
    simp only [first, second, and_self, if_true, if_false, Nat.add_zero, Nat.zero_add] at few right
  · omega
  · have := ends a few; clear ends; grind only
  · have := ends b few; clear ends; grind only
  · clear ends; grind only

/-- `goal` holds of the room from `low` to `high`, whichever facilities stand there. -/
def EachRun (low high : Rat) : List Rat → List Nat → (Nat → Prop) → Prop
  | y :: ys, c :: room, goal =>
    (low ≤ y ∧ y ≤ high → EachRun low high ys room fun rest => goal (c + rest)) ∧
    (¬ (low ≤ y ∧ y ≤ high) → EachRun low high ys room goal)
  | _, _, goal => goal 0

theorem EachRun.holds {low high : Rat} {ys : List Rat} {room : List Nat} {goal : Nat → Prop}
    (h : EachRun low high ys room goal) : goal (roomWithin low high ys room) := by
  fun_induction roomWithin low high ys room generalizing goal with
  | case1 y ys c room ih =>
    split
    next within => exact ih (h.1 within)
    next outside => rw [Nat.zero_add]; exact ih (h.2 outside)
  | case2 ys room other => rwa [EachRun.eq_2 _ _ _ _ _ other] at h

/-- Hall's condition for any number of facilities, with a case for each set of them. -/
theorem uncrowded_of_runs {n : Nat} {o : Nat → Rat} {ys : List Rat} {room : List Nat}
    (h : ∀ low high r, SomePlace (low = ·) ys ∧ SomePlace (high = ·) ys ∧ low ≤ high →
      EveryPlace (fun z => z < low → z + low < 2 * o r) ys →
      EachRun low high ys room fun c => r + c < n → ¬ EveryPlace (fun z => high < z → 2 * o (r + c) < z + high) ys) :
    Uncrowded n o ys room 0 := fun low hl high hh le r _ few left right =>
  (h low high r ⟨somePlace_of_mem hl, somePlace_of_mem hh, le⟩ (everyPlace_iff.mpr left)).holds few
    (everyPlace_iff.mpr right)
