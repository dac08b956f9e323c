(* f_min, the least distance in a column. As in the manual, runs of w reached values alternate with
   holes of h values, with the period w + h = K + 1. *)

Definition formula (d N : Z) :=
  (let K := N / d in let R := N mod d in N * K + R * Z.max 0 (K + R + 1 - d))%Z.

Definition B (d : Z) := (1 / inject_Z d)%Q.

Definition C (d : Z) := B d.

Definition F d x := least (pair_gaps d x).

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists 2. split; [easy|]. intros. unfold objective. rewrite pairs_of.
  apply close_min; [easy | push; lra | now apply close_pairs with offset].
Qed.

Lemma is_symmetric d : 2 <= d -> symmetric d (F d).
Proof.
  intros Hd x p Hp. apply Z.le_antisymm; apply (least_is _ (some_pair d _ Hd)), (same_gaps d x p _ Hp);
    now apply least_is, some_pair.
Qed.

Lemma at_least_the_rise d x g : 2 <= d -> 0 <= g -> rises_by g d x -> g <= F d x.
Proof.
  intros Hd ? rises. destruct (least_is _ (some_pair d x Hd)) as [found _].
  apply in_pair_gaps in found as (i & j & ? & ? & ? & E). unfold F. rewrite E.
  pose proof (rises_further g d x i j rises). pose proof (rises_further g d x j i rises). nia.
Qed.

Lemma rises_by_least d x : 2 <= d -> rises_by 0 d x -> 0 <= F d x /\ rises_by (F d x) d x.
Proof.
  intros Hd sorted. split; [now apply at_least_the_rise|]. intros i Hi. specialize (sorted i Hi).
  enough (F d x <= Z.abs (x i - x (i + 1))) by lia.
  apply (least_is _ (some_pair d x Hd)), in_pair_gaps. exists i, (i + 1). lia.
Qed.

(* The progressions leave h blocks of each reached value, and d of each hole. This is the value of
   the block of rank t among them. *)
Definition left_over d w h t := let period := w * h + h * d in let r := t mod period in
  t / period * (w + h) + if r <? w * h then r / h else w + (r - w * h) / d.

Lemma left_over_is d w h q r : 0 <= r < w * h + h * d -> left_over d w h (q * (w * h + h * d) + r) =
  q * (w + h) + if r <? w * h then r / h else w + (r - w * h) / d.
Proof. intro. unfold left_over. now rewrite quotient_is, remainder_is. Qed.

Lemma left_over_rises d w h t : 1 <= w -> 1 <= h <= d ->
  left_over d w h t + (w + h - 1) <= left_over d w h (t + (w * h + h * d - h)).
Proof.
  intros. divide t (w * h + h * d). set (q := t / _) in *. set (r := t mod _) in *.
  assert (h <= w * h) by nia. assert (h <= h * d) by nia.
  replace t with (q * (w * h + h * d) + r) at 1 by lia. destruct (Z_lt_le_dec r h).
  - replace (t + _) with (q * (w * h + h * d) + (r + (w * h + h * d - h))) by lia.
    rewrite !left_over_is, (Z.div_small r) by lia. cases; try lia.
    enough (h - 1 <= (r + (w * h + h * d - h) - w * h) / d) by lia. apply Z.div_le_lower_bound; lia.
  - replace (t + _) with ((q + 1) * (w * h + h * d) + (r - h)) by lia. rewrite !left_over_is by lia.
    divide r h. divide (r - h) h. divide (r - w * h) d. divide (r - h - w * h) d. cases; try lia.
    + enough (r / h <= (r - h) / h + 1) by lia. nia.
    + assert ((r - w * h) / d <= 0) by nia. assert (w - 1 <= (r - h) / h) by nia. lia.
    + enough ((r - w * h) / d <= (r - h - w * h) / d + 1) by lia. nia.
Qed.

Lemma left_over_completes d w h u : 1 <= w -> 1 <= h <= d -> forall q, 0 <= q ->
  sigma (q * (w * h + h * d) + w * h) (fun t => u (left_over d w h t)) +
  (d - h) * sigma (q + 1) (fun j => sigma w (fun r => u (j * (w + h) + r))) = d * sigma (q * (w + h) + w) u.
Proof.
  intros ? ?. assert (0 < w * h) by nia. assert (0 < h * d) by nia.
  assert (run : forall q, sigma (w * h) (fun r => u (left_over d w h (q * (w * h + h * d) + r))) =
                          h * sigma w (fun r => u (q * (w + h) + r))).
  { intro. rewrite <- sigma_quotients by lia. apply sigma_eq. intros.
    rewrite left_over_is by lia. cases; [easy | lia]. }
  assert (hole : forall q, sigma (h * d) (fun r => u (left_over d w h (q * (w * h + h * d) + w * h + r))) =
                           d * sigma h (fun r => u (q * (w + h) + w + r))).
  { intro. rewrite <- sigma_quotients by lia. apply sigma_eq. intros.
    rewrite <- !Z.add_assoc, left_over_is, Z.add_simpl_l by lia. cases; [lia | easy]. }
  apply count_up.
  - rewrite sigma_succ, !sigma_split, run, !Z.mul_0_l, !sigma_0 by lia. lia.
  - intros q ? IH. rewrite sigma_succ, (sigma_split ((q + 1) * (w + h))), sigma_split, run by nia.
    replace ((q + 1) * (w * h + h * d)) with (q * (w * h + h * d) + w * h + h * d) by lia.
    rewrite (sigma_split (q * (w * h + h * d) + w * h)), hole by nia.
    replace (sigma ((q + 1) * (w + h)) u) with (sigma (q * (w + h) + w + h) u) by (f_equal; lia).
    rewrite (sigma_split (q * (w + h) + w)) by nia. lia.
Qed.

Definition extremal d w h j c := let R := d - h in
  if c <? w * R then j * (w + h) + c / R else left_over d w h (j * (w * h + h * d - h) + (c - w * R)).

Lemma by_progressions d w h : 2 <= d -> 1 <= w -> 1 <= h <= d -> let N := (d - 1) * (w + h) + w in
  attained d N (F d) (N * (w + h - 1) + (d - h) * w).
Proof.
  intros ? ? ? N. set (L := w * h + h * d - h). assert (0 <= L) by nia. assert (0 <= w * (d - h)) by nia.
  assert (E : N = w * (d - h) + L) by lia.
  apply dealt with (extremal d w h); auto using is_symmetric; try lia.
  - intro u. unfold N at 2. rewrite <- (left_over_completes d w h u), Z.sub_add, sigma_swap by lia.
    replace (_ + w * h) with (d * L) by lia. rewrite sigma_blocks, <- sigma_mul, <- sigma_add by lia.
    apply sigma_eq. intros j _. rewrite E, sigma_split, <- sigma_quotients, Z.add_comm by lia.
    f_equal; apply sigma_eq; intros; unfold extremal; rewrite ?Z.add_simpl_l; cases; easy || lia.
  - transitivity (sigma N (fun c => w + h - 1 + Z.b2z ((0 <=? c) && (c <? w * (d - h))))).
    { rewrite sigma_add, sigma_const, sigma_interval; lia. }
    apply sigma_le. intros c ?. apply at_least_the_rise; [easy | cases; lia|]. intros j _.
    unfold extremal. fold L. cases; try lia. rewrite Z.add_0_r, left_over_rises by easy.
    apply Z.eq_le_incl. f_equal. lia.
Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. unfold formula. divide N d. assert (0 <= N / d) by nia.
  destruct (Z.max_spec 0 (N / d + N mod d + 1 - d)) as [[? ->] | [? ->]].
  - generalize (by_progressions d (N / d + N mod d + 1 - d) (d - N mod d) H ltac:(lia) ltac:(lia)).
    cbv zeta. replace ((d - 1) * _ + _) with N by lia. intros (b & ? & ?). exists b. split; [easy | lia].
  - apply dealt with (groups d N); auto using is_symmetric; try apply groups_hold; try lia.
    rewrite Z.mul_0_r, Z.add_0_r. apply sigma_at_least; [lia|]. intros c _.
    apply at_least_the_rise, groups_rise; lia.
Qed.

Definition in_run w h v := Z.b2z (v mod (w + h) <? w).

Lemma in_runs_below w h q r : 1 <= w -> 1 <= h -> 0 <= q -> 0 <= r <= w + h ->
  sigma (q * (w + h) + r) (in_run w h) = q * w + Z.min r w.
Proof.
  intros. pose (first t := Z.b2z ((0 <=? t) && (t <? w))). rewrite sigma_split by nia.
  rewrite (sigma_eq _ _ (fun t => first (t mod (w + h)))), (sigma_eq r _ first), sigma_remainders; try lia.
  - unfold first. rewrite !sigma_interval by lia. replace (Z.max 0 _) with w by lia. lia.
  - intros. unfold in_run, first. rewrite remainder_is by lia. cases; lia.
  - intros t _. unfold in_run, first. divide t (w + h). cases; lia.
Qed.

Lemma in_runs_up_to w h v : 1 <= w -> 1 <= h -> 0 <= v -> exists q r,
  v = q * (w + h) + r /\ 0 <= q /\ 0 <= r < w + h /\
  sigma v (in_run w h) = q * w + Z.min r w /\ in_run w h v = Z.b2z (r <? w).
Proof.
  intros. divide v (w + h). exists (v / (w + h)), (v mod (w + h)). assert (0 <= v / (w + h)) by nia.
  rewrite <- (in_runs_below w h) by lia. repeat split; try f_equal; lia.
Qed.

Lemma in_runs_between w h g x y : 1 <= w -> 1 <= h -> 0 <= g < w + h -> 0 <= x -> x + g <= y ->
  g + 1 - h <= sigma y (in_run w h) - sigma x (in_run w h) + in_run w h y.
Proof.
  intros. destruct (in_runs_up_to w h x) as (q & r & -> & ? & ? & -> & _); auto.
  destruct (in_runs_up_to w h y) as (q' & r' & -> & ? & ? & -> & ->); auto; [lia|].
  assert (q' = q \/ q' = q + 1 \/ q + 2 <= q') as [-> | [-> | ?]] by nia; cases; try lia; nia.
Qed.

Lemma column_bound d w h x : 2 <= d -> 1 <= w -> 1 <= h -> let N := (d - 1) * (w + h) + w in
  inside d N x -> rises_by 0 d x -> (d - 1) * F d x <=
  (d - 1) * (w + h) - w + 1 - d + sigma d (fun i => outside N (w - 1) (x i) + in_run w h (x i)).
Proof.
  intros Hd Hw Hh N Hx sorted. destruct (rises_by_least d x Hd sorted) as [? rises]. set (g := F d x) in *.
  pose proof (Hx 0 ltac:(lia)) as first. pose proof (Hx (d - 1) ltac:(lia)) as last.
  pose proof (sigma_two_terms d (fun i => outside N (w - 1) (x i)) 0 (d - 1) ltac:(unfold outside; lia)
    ltac:(lia) ltac:(lia) ltac:(lia)) as ends. cbv beta in ends. unfold outside at 1 2 in ends.
  rewrite sigma_add. destruct (Z_lt_le_dec g (w + h)).
  - assert (gaps : (d - 1) * (g + 1 - h) <= sigma (d - 1) (fun i =>
      sigma (x (i + 1)) (in_run w h) - sigma (x i) (in_run w h) + in_run w h (x (i + 1)))).
    { apply sigma_at_least; [lia|]. intros i ?. apply in_runs_between; auto. apply Hx. lia. }
    rewrite sigma_add, (sigma_telescope (fun i => sigma (x i) (in_run w h))) in gaps by lia.
    rewrite (sigma_first d (fun i => in_run w h (x i))) by lia.
    assert (w - Z.max 0 (w - 1 - x 0) <= sigma (x 0) (in_run w h) + in_run w h (x 0)).
    { destruct (in_runs_up_to w h (x 0)) as (q & r & -> & ? & ? & -> & ->); auto; [lia|].
      destruct (Z.eq_dec q 0) as [-> | ?]; [|pose proof (Z.mul_le_mono_nonneg_r 1 q w)]; cases; lia. }
    assert (sigma (x (d - 1)) (in_run w h) <= (d - 1) * w + Z.max 0 (x (d - 1) - (d - 1) * (w + h))).
    { destruct (in_runs_up_to w h (x (d - 1))) as (q & r & E & ? & ? & -> & _); auto; [lia|].
      assert (q < d) by (apply (Z.mul_lt_mono_pos_r (w + h)); lia).
      destruct (Z.eq_dec q (d - 1)) as [-> | ?]; [lia|].
      pose proof (Z.mul_le_mono_nonneg_r (q + 1) (d - 1) w). lia. }
    lia.
  - pose proof (rises_further g d x 0 (d - 1) rises ltac:(lia) ltac:(lia)).
    enough (d * 1 <= sigma d (fun i => in_run w h (x i))) by lia.
    apply sigma_at_least; [lia|]. intros i ?.
    pose proof (rises_further g d x 0 i rises ltac:(lia) ltac:(lia)).
    pose proof (rises_further g d x i (d - 1) rises ltac:(lia) ltac:(lia)).
    assert (i * (w + h) <= i * g /\ (d - 1 - i) * (w + h) <= (d - 1 - i) * g)
      by (split; apply Z.mul_le_mono_nonneg_l; lia).
    unfold in_run. rewrite <- (Zplus_minus (i * (w + h)) (x i)), remainder_is by lia. cases; lia.
Qed.

Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros Hd ?. unfold formula. divide N d. set (K := N / d) in *. set (R := N mod d) in *. clearbody K R.
  destruct (Z.max_spec 0 (K + R + 1 - d)) as [[? ->] | [? ->]].
  - set (w := K + R + 1 - d) in *. set (h := d - R). assert (E : N = (d - 1) * (w + h) + w) by lia.
    apply sorted_suffice with (d - 1) ((d - 1) * (w + h) - w + 1 - d)
      (fun v => outside N (w - 1) v + in_run w h v);
      auto using is_symmetric; try lia.
    + rewrite E. intro x. apply column_bound; lia.
    + rewrite sigma_add, sigma_outside by nia. rewrite E at 2. rewrite in_runs_below, Z.min_id by lia.
      rewrite E. unfold w, h. lia.
  - apply sorted_suffice with 1 K (fun _ => 0); auto using is_symmetric; rewrite ?sigma_zero; try lia.
    intros x Hx sorted. destruct (rises_by_least d x Hd sorted) as [_ rises].
    pose proof (rises_further _ d x 0 (d - 1) rises ltac:(lia) ltac:(lia)).
    pose proof (Hx 0 ltac:(lia)). pose proof (Hx (d - 1) ltac:(lia)). nia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Ltac evaluate := vm_compute; reflexivity.

Lemma growth d : 2 <= d -> grows_like (formula d) 1 d.
Proof.
  exists (d * d). intros. unfold formula. divide N d. set (K := N / d) in *. set (R := N mod d) in *.
  assert (0 <= K <= N) by nia. set (w := Z.max _ _). assert (0 <= w <= N) by lia.
  replace (d * _ - _) with (d * (R * w) - R * N) by (clearbody w K R; subst N; ring).
  assert (0 <= R * w <= d * N /\ 0 <= R * N <= d * N) as [E E'] by (clearbody w R K; nia).
  rewrite <- Z.mul_assoc. revert E E' H. generalize (R * w) (R * N) (d * N). clear. nia.
Qed.

Lemma in_order d : 2 <= d -> 1 * d <= d * F d (fun i => i).
Proof. intro Hd. pose proof (at_least_the_rise d (fun i => i) 1 Hd ltac:(lia) ltac:(intros i _; lia)). nia. Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia. in_Q (2 <= D).
  assert (is_ratio (B D) 1 D) by (split; [lia | unfold B; push; field; lra]).
  apply (limits_by d (F D) (formula D) _ 1 D _ 1 D); auto using whole, growth.
  - intros. now apply maximum.
  - apply bounded_by_growth with (formula D); auto using bounded, growth.
  - apply reached_in_turn with D; auto using is_symmetric, in_order. lia.
Qed.
