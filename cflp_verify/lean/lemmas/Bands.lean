import Each
import Model
import Sorting

/-! ## The ranks fall into bands, and what an agent pays depends on its rank only through its band. -/

/-- The ranks below `n` fall into `m` bands. That of `r` is `band r`, and band `j` starts at rank `b j`. -/
structure Bands (n m : Nat) (b band : Nat → Nat) : Prop where
  mono : ∀ i j, i ≤ j → j ≤ m → b i ≤ b j
  covers : ∀ r, r < n → band r < m ∧ b (band r) ≤ r ∧ r < b (band r + 1)

theorem one_band (n : Nat) : Bands n 1 ([0, n][·]!) fun _ => 0 where
  mono
    | 0, _, _, _ => Nat.zero_le _
    | 1, 1, _, _ => Nat.le_refl _
    | _ + 2, _, _, _ => by omega
  covers _ h := ⟨Nat.one_pos, Nat.zero_le _, h⟩

/-- Once `assign` has served the agents, one of rank `r` who stands at `v` pays `price (band r) v` of the locations. -/
def Pays {α β : Type} (cost : α → Nat → Rat → Rat) (assign : List Rat → β → α) (band : Nat → Nat)
    (price : Nat → Rat → β → Rat) : Prop :=
  ∀ x given i v, i < x.length → cost (assign x given) i v = price (band (rank x i)) v given
