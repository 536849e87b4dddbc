import Truthfulness
import WrittenOut

/-! ## With a number for `n`, truthfulness is one inequality for each agent. -/

theorem truthful_written_out {α : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {mechanism : List Rat → α} (n : Nat)
    (size : s.n = n) (h : EveryList n fun x => s.Profile x → ∀ lie, s.InDomain lie →
      Each (fun i => cost (mechanism x) i x[i]! ≤ cost (mechanism (x.set i lie)) i x[i]!) (List.range n)) :
    Truthful s cost mechanism :=
  fun _ i lie valid lt inside => (h.all (valid.1.trans size) valid lie inside).below i (size ▸ lt)
