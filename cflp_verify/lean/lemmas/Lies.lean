import Bands
import Clamp
import Truthfulness

/-! ## Truthfulness follows from one comparison for each band of the truth and each band of the lie. -/

/-- `o` describes the other agents, between two bounds that lie in the domain. -/
structure Setting.Others (s : Setting) (o : Nat → Rat) : Prop where
  up : Ascending o
  inside : ∀ r, s.InDomain (o r)
  top : ∀ r, o r ≤ o s.n

/-- `x` is the sorted reports, once an agent who reports `w` has joined the others. -/
def Joined (n : Nat) (o : Nat → Rat) (w : Rat) (x : Nat → Rat) : Prop := ∀ r, r < n → x r = clamp o w r

theorem Joined.before {n o w x} {low : Nat} (h : Joined n o w x) (up : Ascending o) (above : o low ≤ w) (r : Nat)
    (lt : r < low) (hr : r < n) : x r = o (r + 1) := by
  have := up r (r + 1) (by omega)
  have := up (r + 1) low lt
  rw [h r hr, clamp]
  grind only [Rat.max_def, Rat.min_def]

theorem Joined.after {n o w x} {high : Nat} (h : Joined n o w x) (up : Ascending o) (below : w ≤ o high) (r : Nat)
    (le : high ≤ r) (hr : r < n) : x r = o r := by
  have := up high r le
  rw [h r hr, clamp]
  grind only [Rat.max_def, Rat.min_def]

/-- Moves a point into the domain. -/
def Setting.confine (s : Setting) (v : Rat) : Rat := s.domain.elim v fun d => max d.1 (min v d.2)

theorem Around.confined {s : Setting} {o x i w} (h : Around o x i w) (agents : x.length = s.n)
    (all : ∀ v ∈ x, s.InDomain v) (own : s.InDomain w) : Around (fun r => s.confine (o (min r s.n))) x i w := by
  obtain ⟨same, lt, above, below⟩ := h
  have inside (r) (hr : r < x.length) := same r hr ▸ all _ (sorted_mem hr)
  refine ⟨fun r hr => ?_, lt, ?_, ?_⟩
  case' refine_1 => have := inside r hr; rw [same r hr]
  all_goals
    clear same inside all
    simp (disch := omega) only [clamp, Nat.min_eq_left, Setting.confine, Setting.InDomain] at *
    rcases e : s.domain with _ | d
    · first | rfl | assumption
    · simp only [e, Option.mem_def, Option.some.injEq, forall_eq', Option.elim] at *
      grind only [Rat.max_def, Rat.min_def]

theorem exists_confined {s : Setting} {x : List Rat} {i : Nat} {lie : Rat} (valid : s.Profile x) (hi : i < s.n)
    (allowed : s.InDomain lie) : ∃ o, s.Others o ∧ Around o x i x[i]! ∧ Around o (x.set i lie) i lie := by
  obtain ⟨agents, all, -⟩ := valid
  have lt : i < x.length := agents ▸ hi
  obtain ⟨o, up, truth, lied⟩ := exists_others lt lie
  have mono {a b : Nat} (h : a ≤ b) : s.confine (o a) ≤ s.confine (o b) := by
    have := up a b h
    unfold Setting.confine
    cases s.domain
    · exact this
    · dsimp only [Option.elim]; grind only [Rat.max_def, Rat.min_def]
  refine ⟨_, ⟨fun _ _ _ => mono (by omega), fun r d member => ?_, fun _ => mono (by omega)⟩,
    truth.confined agents all (all _ (by simp [lt])), lied.confined (by simpa using agents) (fun v h => ?_) allowed⟩
  · have := allowed d member
    simp only [Setting.confine, Option.mem_def.mp member, Option.elim]
    grind only [Rat.max_def, Rat.min_def]
  · exact (List.mem_or_eq_of_mem_set h).elim (all v) (· ▸ allowed)

/-- **Bands.** The truth `v` falls in band `p`, and the lie `w` in band `q`. -/
theorem truthful_by_bands {α β : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {assign : List Rat → β → α}
    {m b band price} (bands : Bands s.n m b band) (pays : Pays cost assign band price) (rule : (Nat → Rat) → β)
    (honest : ∀ p, p < m → ∀ q, q < m → ∀ positions o z v w, s.counts positions → s.Others o →
      Joined s.n o v (sorted positions) → Joined s.n o w z → b p < s.n → b q < s.n →
      o (b p) ≤ v → v ≤ o (b (p + 1)) → o (b q) ≤ w → w ≤ o (b (q + 1)) →
      price p v (rule (sorted positions)) ≤ price q v (rule z)) :
    Truthful s cost fun x => assign x (rule (sorted x)) := by
  intro x i lie valid hi allowed
  obtain ⟨o, others, truth, lied⟩ := exists_confined valid hi allowed
  have agents := valid.1
  have same : (x.set i lie).length = s.n := by simpa using agents
  have hp := agents ▸ truth.rank_lt
  have hq := same ▸ lied.rank_lt
  obtain ⟨p, p₁, p₂⟩ := bands.covers _ hp
  obtain ⟨q, q₁, q₂⟩ := bands.covers _ hq
  rw [pays _ _ _ _ (by omega), pays _ _ _ _ (by omega)]
  exact honest _ p _ q x o _ _ lie valid.2.2 others (agents ▸ truth.sorted_eq) (same ▸ lied.sorted_eq)
    (by omega) (by omega) (Rat.le_trans (others.up _ _ p₁) truth.above) (Rat.le_trans truth.below (others.up _ _ p₂))
    (Rat.le_trans (others.up _ _ q₁) lied.above) (Rat.le_trans lied.below (others.up _ _ q₂))
