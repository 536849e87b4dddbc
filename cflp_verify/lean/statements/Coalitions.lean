import Model

/-- By how much agent `i`'s cost falls when the reports are `lies` in place of `x`. -/
def gain {α : Type} (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α) (x lies : List Rat) (i : Nat) : Rat :=
  cost (mechanism x) i x[i]! - cost (mechanism lies) i x[i]!

/-- The agents of the coalition may report anything, and all others report their positions `x`. -/
abbrev Setting.Deviation (s : Setting) (x : List Rat) (coalition : List Nat) (lies : List Rat) : Prop :=
  lies.length = s.n ∧ (∀ v ∈ lies, s.InDomain v) ∧ (∀ i ∈ coalition, i < s.n) ∧
  ∀ i < s.n, i ∉ coalition → lies[i]! = x[i]!

/-- No coalition makes all of its members strictly better off. -/
def WeakGSP {α : Type} (s : Setting) (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α) : Prop :=
  ∀ x coalition lies, s.Profile x → s.Deviation x coalition lies → coalition ≠ [] →
    ∃ i ∈ coalition, gain cost mechanism x lies i ≤ 0

/-- No coalition makes one member strictly better off and none worse off. -/
def StrongGSP {α : Type} (s : Setting) (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α) : Prop :=
  ∀ x coalition lies, s.Profile x → s.Deviation x coalition lies →
    (∀ i ∈ coalition, 0 ≤ gain cost mechanism x lies i) → ∀ i ∈ coalition, gain cost mechanism x lies i ≤ 0
