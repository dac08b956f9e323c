(* g_min, the least step of a column. *)

Definition formula (d N : Z) := (N * N / 2)%Z.

Definition B (d : Z) := (1 / 2)%Q.

Definition C (d : Z) := B d.

Definition F d x := least (step_gaps d x).

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists 2. split; [easy|]. intros. unfold objective. rewrite steps_of.
  apply close_min; [easy | push; lra | now apply close_steps with offset].
Qed.

Lemma of_equal_steps d x k : 2 <= d -> (forall i, step x i = k) -> F d x = k.
Proof.
  intros Hd H. destruct (least_is _ (some_step d x Hd)) as [found _].
  apply in_step_gaps in found as (i & E & _). now rewrite H in E.
Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. exists (zigzag N). split; [apply zigzag_is_board|]. unfold formula.
  rewrite <- sigma_off_centre by lia. apply sigma_le. intros c _.
  now rewrite (of_equal_steps d _ _ H (zigzag_step N c)).
Qed.

(* The first step alone is bounded. *)
Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros Hd ?. exists 2, 0, (fun i v => Z.b2z (0 =? i) * off_centre N v + Z.b2z (1 =? i) * off_centre N v).
  repeat split.
  - intros x _. rewrite sigma_add, !(sigma_point d _ (fun i => off_centre N (x i))) by lia.
    enough (F d x <= step x 0) by (unfold step, off_centre in *; simpl (0 + 1) in *; lia).
    apply (least_is _ (some_step d x Hd)), in_step_gaps. exists 0. lia.
  - rewrite (sigma_eq d _ (fun i => sigma N (off_centre N) * (Z.b2z (0 =? i) + Z.b2z (1 =? i))))
      by (intros; rewrite sigma_add, 2 sigma_mul; lia).
    rewrite sigma_mul, sigma_add, 2 sigma_once, sigma_off_centre by lia. unfold formula. lia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Ltac evaluate := vm_compute; reflexivity.

Lemma growth d : grows_like (formula d) 1 2.
Proof. exists 1. unfold formula. intros. halves. Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia.
  apply (limits_by d (F D) (formula D) _ 1 2 _ 1 2); auto using whole, growth; try easy.
  - intros. now apply maximum.
  - apply bounded_by_growth with (formula D); auto using bounded, growth.
  - apply reached_by_turns with 1; try easy. intros x Hx. now rewrite (of_equal_steps D x 1).
Qed.
