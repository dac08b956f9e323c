(* f_max, the greatest distance in a column. *)

Definition formula (d N : Z) := (let K := N / d in let R := N mod d in N * N - K * N - K * R - R)%Z.

Definition B (d : Z) := ((inject_Z d - 1) / inject_Z d)%Q.

Definition C (d : Z) := B d.

Definition F d x := greatest (pair_gaps d x).

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists 2. split; [easy|]. intros. unfold objective. rewrite pairs_of.
  apply close_max; [easy | push; lra | now apply close_pairs with offset].
Qed.

Lemma is_symmetric d : 2 <= d -> symmetric d (F d).
Proof.
  intros Hd x p Hp. apply Z.le_antisymm; apply (greatest_is _ (some_pair d _ Hd)), (same_gaps d x p _ Hp);
    now apply greatest_is, some_pair.
Qed.

Lemma at_least_the_ends d x : 2 <= d -> x (d - 1) - x 0 <= F d x.
Proof.
  intro Hd. enough (Z.abs (x 0 - x (d - 1)) <= F d x) by lia.
  apply (greatest_is _ (some_pair d x Hd)), in_pair_gaps. exists 0, (d - 1). lia.
Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. apply dealt with (groups d N); auto using is_symmetric; try apply groups_hold; try lia.
  transitivity (sigma N (fun c => N - 1 - (N - 1 - c) / d - c / d)).
  - rewrite 2 sigma_sub, sigma_const, (reversal N (fun c => c / d)) by lia. divide N d.
    pose proof (sigma_depths d ltac:(lia) N ltac:(lia) (N / d) ltac:(lia)). unfold formula, depths in *. nia.
  - apply sigma_le. intros c ?. etransitivity; [|now apply at_least_the_ends]. unfold groups.
    apply Z.sub_le_mono_r, Z.div_le_lower_bound; [|divide (N - 1 - c) d]; lia.
Qed.

Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros Hd ?. divide N d. exists 1, (N - 1 - 2 * (N / d)), (fun _ => outside N (N / d)). repeat split.
  - intros x _. destruct (greatest_is _ (some_pair d x Hd)) as [found _].
    apply in_pair_gaps in found as (i & j & Hi & Hj & ne & E). unfold F. rewrite E.
    pose proof (sigma_two_terms d (fun i => outside N (N / d) (x i)) i j
      ltac:(unfold outside; lia) Hi Hj ne) as two.
    cbv beta in two. unfold outside at 1 2 in two. lia.
  - rewrite sigma_const, sigma_outside by nia. unfold formula. nia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Ltac evaluate := vm_compute; reflexivity.

Lemma growth d : 2 <= d -> grows_like (formula d) (d - 1) d.
Proof.
  exists (d * d). intros. unfold formula. divide N d. set (K := N / d) in *. set (R := N mod d) in *.
  replace (d * _ - _) with (- (R * (d - R))) by (clearbody K R; subst N; ring).
  rewrite Z.abs_opp, Z.abs_eq by nia. transitivity (d * d); nia.
Qed.

Lemma in_order d : 2 <= d -> (d - 1) * d <= d * F d (fun i => i).
Proof. intro Hd. pose proof (at_least_the_ends d (fun i => i) Hd). cbv beta in *. nia. Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia. in_Q (2 <= D).
  assert (is_ratio (B D) (D - 1) D) by (split; [lia | unfold B; push; field; lra]).
  apply (limits_by d (F D) (formula D) _ (D - 1) D _ (D - 1) D); auto using whole, growth.
  - intros. now apply maximum.
  - apply bounded_by_growth with (formula D); auto using bounded, growth.
  - apply reached_in_turn with D; auto using is_symmetric, in_order. lia.
Qed.
