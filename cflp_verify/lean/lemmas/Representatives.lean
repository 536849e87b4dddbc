import Coalitions
import Parties

/-! ## A few agents stand for every coalition. -/

theorem count_ranks_below (x : List Rat) (r : Nat) :
    (List.range x.length).countP (rank x · < r) = min r x.length := by
  have same := (ranks_perm x).countP_eq (· < r)
  rw [List.countP_map] at same
  refine same.trans ?_
  induction x.length with
  | zero => simp
  | succ n ih => simp only [List.range_succ, List.countP_append, ih, List.countP_singleton, decide_eq_true_eq]; split <;> omega

/-- **Representatives.** Some agent is at or above rank `r` in one profile, and at or below it in the other. -/
theorem SortedView.crossing {s : Setting} {x lies : List Rat} {o o' : Nat → Rat} (view : SortedView s x o)
    (view' : SortedView s lies o') (r : Nat) (hr : r < s.n) :
    ∃ i, i < s.n ∧ (o r ≤ x[i]! ∧ lies[i]! ≤ o' r) ∧ r ≤ rank x i ∧ rank lies i ≤ r := by
  have ⟨i, hi, above, below⟩ : ∃ i, i < s.n ∧ r ≤ rank x i ∧ rank lies i ≤ r := by
    refine Classical.byContradiction fun none => ?_
    have few := count_ranks_below x r
    have many := count_ranks_below lies (r + 1)
    rw [view.length] at few
    rw [view'.length] at many
    have : (List.range s.n).countP (rank lies · < r + 1) ≤ (List.range s.n).countP (rank x · < r) :=
      List.countP_mono_left fun i hi below => decide_eq_true <| Nat.lt_of_not_le fun above =>
        none ⟨i, List.mem_range.mp hi, above, Nat.le_of_lt_succ (of_decide_eq_true below)⟩
    omega
  exact ⟨i, hi, ⟨(view.rank_eq hi).2 ▸ view.up _ _ above, (view'.rank_eq hi).2 ▸ view'.up _ _ below⟩, above, below⟩

/-- It cannot be that one agent gains while each either tells the truth or has costs in the relation `content`. -/
def NoGain {α : Type} (s : Setting) (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α)
    (content : Rat → Rat → Prop) : Prop :=
  ∀ x lies o o', SortedView s x o → SortedView s lies o' → s.counts x →
    (∀ i, i < s.n → lies[i]! = x[i]! ∨ content (cost (mechanism lies) i x[i]!) (cost (mechanism x) i x[i]!)) →
    ∀ i, i < s.n → ¬ cost (mechanism lies) i x[i]! < cost (mechanism x) i x[i]!

theorem NoGain.member {α : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {mechanism : List Rat → α}
    {content : Rat → Rat → Prop} (h : NoGain s cost mechanism content) {x lies : List Rat} {coalition : List Nat}
    (profile : s.Profile x) (deviation : s.Deviation x coalition lies)
    (members : ∀ i ∈ coalition, content (cost (mechanism lies) i x[i]!) (cost (mechanism x) i x[i]!))
    {i : Nat} (member : i ∈ coalition) : gain cost mechanism x lies i ≤ 0 := by
  obtain ⟨length, inside, agents, others⟩ := deviation
  have positive := Nat.zero_lt_of_lt (agents i member)
  obtain ⟨o, view⟩ := exists_sortedView positive profile.1 profile.2.1
  obtain ⟨o', view'⟩ := exists_sortedView positive length inside
  have loses := h x lies o o' view view' profile.2.2
    (fun j hj => if member : j ∈ coalition then .inr (members j member) else .inl (others j hj member)) i (agents i member)
  have arithmetic (a b : Rat) : ¬ b < a → a - b ≤ 0 := by grind only
  exact arithmetic _ _ loses

theorem NoGain.strong {α : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {mechanism : List Rat → α}
    (h : NoGain s cost mechanism (· ≤ ·)) : StrongGSP s cost mechanism :=
  have arithmetic (a b : Rat) : 0 ≤ a - b → b ≤ a := by grind only
  fun _ _ _ profile deviation gains _ => h.member profile deviation fun i hi => arithmetic _ _ (gains i hi)

theorem NoGain.weak {α : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {mechanism : List Rat → α}
    (h : NoGain s cost mechanism (· < ·)) : WeakGSP s cost mechanism := by
  have arithmetic (a b : Rat) : ¬ a - b ≤ 0 → b < a := by grind only
  refine fun x coalition lies profile deviation some => Classical.byContradiction fun none => ?_
  obtain ⟨i, member⟩ := List.exists_mem_of_ne_nil _ some
  exact none ⟨i, member, h.member profile deviation (fun j hj => arithmetic _ _ fun loses => none ⟨j, hj, loses⟩) member⟩
