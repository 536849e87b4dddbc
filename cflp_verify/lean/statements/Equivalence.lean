import SameFacilities
import SameChances

/-- Both mechanisms build the same facilities and serve agent `i` at the same place, with the same probabilities. -/
def Equivalent (s : Setting) (one other : List Rat → Lottery) : Prop :=
  ∀ x i, s.Profile x → i < s.n →
    SameChances (fun a b => s.SameFacilities a b ∧ a.servedAt i = b.servedAt i) (one x) (other x)
