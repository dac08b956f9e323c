(* g_sum, the sum of a column's steps. *)

Definition formula (d N : Z) := ((d - 1) * (N * N / 2))%Z.

Definition B (d : Z) := ((inject_Z d - 1) / 2)%Q.

Definition C (d : Z) := B d.

Definition F d x := sigma (d - 1) (step x).

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists (Z.of_nat (length (range (d - 1))) * 2). split; [lia|]. intros n offset e y v ? ? Hy.
  pose proof (close_sum _ _ _ _ _ (close_steps d n offset e y v ltac:(easy) Hy)) as E.
  unfold objective, close, F, sigma in *. rewrite steps_of, inject_Z_mult. change (inject_Z 2) with 2%Q. lra.
Qed.

Lemma of_equal_steps d x k : 2 <= d -> (forall i, step x i = k) -> F d x = (d - 1) * k.
Proof. intros. rewrite <- sigma_const by lia. now apply sigma_eq. Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. exists (zigzag N). split; [apply zigzag_is_board|]. unfold formula.
  rewrite <- sigma_off_centre, <- sigma_mul by lia. apply sigma_le. intros c _.
  now rewrite (of_equal_steps d _ _ H (zigzag_step N c)).
Qed.

Definition steps_at d i := Z.b2z (i <? d - 1) + Z.b2z (0 <? i). (* the number of steps that end at entry i *)

Lemma by_ends d g : 2 <= d -> sigma d (fun i => steps_at d i * g i) = sigma (d - 1) (fun i => g i + g (i + 1)).
Proof.
  intro. unfold steps_at. erewrite sigma_eq by (intros; apply Z.mul_add_distr_r). rewrite !sigma_add. f_equal.
  - replace d with (d - 1 + 1) at 1 by lia. rewrite sigma_succ, Z.ltb_irrefl, Z.add_0_r by lia.
    apply sigma_eq. intros. cases; lia.
  - rewrite sigma_first by lia. apply sigma_eq. intros. cases; lia.
Qed.

Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros. exists 2, 0, (fun i v => steps_at d i * off_centre N v). repeat split.
  - intros x _. unfold F. rewrite by_ends, <- sigma_mul by easy. apply sigma_le. unfold step, off_centre. lia.
  - erewrite sigma_eq by (intros; apply sigma_mul).
    rewrite by_ends, sigma_const, sigma_off_centre by lia. unfold formula. lia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Ltac evaluate := vm_compute; reflexivity.

Lemma growth d : 2 <= d -> grows_like (formula d) (d - 1) 2.
Proof.
  exists d. unfold formula. intros. assert (N * N = 2 * (N * N / 2) \/ N * N = 2 * (N * N / 2) + 1) by halves.
  replace (2 * _ - _) with ((d - 1) * (2 * (N * N / 2) - N * N)) by lia. nia.
Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia.
  assert (is_ratio (B D) (D - 1) 2) by (split; [easy | unfold B; push; field]).
  apply (limits_by d (F D) (formula D) _ (D - 1) 2 _ (D - 1) 2); auto using whole, growth.
  - intros. now apply maximum.
  - apply bounded_by_growth with (formula D); auto using bounded, growth.
  - apply reached_by_turns with (D - 1); try lia. intros x Hx. rewrite (of_equal_steps D x 1); easy || lia.
Qed.
