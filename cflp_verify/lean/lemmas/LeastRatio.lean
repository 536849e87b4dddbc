import Play

/-! ## With more agents than facilities, some agent must pay, and so no ratio is below 1. -/

namespace Adversary

theorem pigeonhole (m : Nat) (l : List Nat) (distinct : l.Nodup) (below : ∀ a ∈ l, a < m) : l.length ≤ m := by
  induction m generalizing l with
  | zero => simp [List.eq_nil_iff_forall_not_mem.mpr fun a ha => Nat.not_lt_zero a (below a ha)]
  | succ m ih =>
    have := ih (l.erase m) (distinct.erase m) fun a ha => by
      have ⟨_, member⟩ := distinct.mem_erase_iff.mp ha; have := below a member; omega
    have := List.le_length_erase (a := m) (l := l)
    omega

theorem Play.one_le {R ratio} (G : Play R ratio) (line : ∀ v, R.inside v) (more : R.capacities.length < R.n) :
    1 ≤ ratio := by
  let x (i : Nat) : Rat := i
  have seats := G.seats (x := x) fun _ => line _
  have own : G.paid x ≤ ratio * G.paid x := G.within (G.place x) (fun _ => line _) seats
  refine Rat.le_of_mul_le_mul_right (c := G.paid x) (by rwa [Rat.one_mul]) (Rat.not_le.mp fun none => ?_)
  have home (i) (hi : i ∈ List.range R.n) : x i = G.served x i := by
    have := Rat.abs_eq_zero_iff.mp (Rat.le_antisymm
      (Rat.le_trans ((R.total.le_cost R.n x (G.served x)).2 i hi) none) Rat.abs_nonneg)
    grind only
  have := pigeonhole _ ((List.range R.n).map (G.facility x))
    (List.pairwise_map.mpr (List.nodup_range.imp_of_mem fun a b ne same =>
      ne (Rat.natCast_inj.mp ((home _ a).trans ((congrArg (G.place x) same).trans (home _ b).symm)))))
    (List.forall_mem_map.mpr fun i hi => seats.1 i (List.mem_range.mp hi))
  simp at this; omega

end Adversary
