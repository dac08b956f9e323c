(* f_sum, the sum of all distances in a column. *)

Definition formula (d N : Z) := sigma (d * N) (fun t => 2 * (2 * (t / N) - d + 1) * (t / d))%Z.

Definition B (d : Z) := ((inject_Z d * inject_Z d - 1) / 3)%Q.

Definition C (d : Z) := B d.

Definition F d (x : Z -> Z) := sigma d (fun i => sigma d (fun j => Z.abs (x i - x j))).

Lemma by_pairs d x : F d x = 2 * fold_right Z.add 0 (pair_gaps d x).
Proof.
  pose (total (g : Z -> Z) l := fold_right Z.add 0 (map g l)).
  assert (split : forall g h l, total (fun i => g i + h i) l = total g l + total h l).
  { unfold total. induction l; simpl; lia. }
  change (F d x) with (total (fun i => total (fun j => Z.abs (x i - x j)) (range d)) (range d)).
  unfold pair_gaps. induction (range d) as [|a l IH]; [easy|].
  change (total ?g (a :: l)) with (g a + total g l). cbv beta.
  change (total ?g (a :: l)) with (g a + total g l). cbv beta. rewrite split, IH.
  cbn [couples]. generalize (couples l). intro rest. clear. unfold total.
  induction l; cbn [map app fold_right fst snd]; lia.
Qed.

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists (Z.of_nat (length (couples (range d))) * 4). split; [lia|]. intros n offset e y v ? ? Hy.
  pose proof (close_sum _ _ _ _ _ (close_pairs d n offset e y v ltac:(easy) Hy)) as E.
  rewrite by_pairs. unfold objective, close, pair_gaps in *. rewrite pairs_of, !inject_Z_mult.
  change (inject_Z 2) with 2%Q. change (inject_Z 4) with 4%Q. lra.
Qed.

Lemma is_symmetric d : 2 <= d -> symmetric d (F d).
Proof.
  intros _ x p Hp. unfold F. rewrite (Hp (fun i => sigma d (fun j => Z.abs (x i - x (p j))))).
  apply sigma_eq. intros i _. apply (Hp (fun j => Z.abs (x i - x j))).
Qed.

Definition weight d j := 2 * (2 * j - d + 1). (* of the entry of rank j *)

Lemma when_sorted x : forall d, 0 <= d -> rises_by 0 d x -> F d x = sigma d (fun j => weight d j * x j).
Proof.
  refine (count_up _ _ _); [easy|]. intros d ? IH sorted. unfold F in *.
  erewrite sigma_eq by (intros; now apply sigma_succ).
  rewrite sigma_add, !sigma_succ, IH by (easy || (intros i ?; apply sorted; lia)).
  enough (sigma d (fun j => weight d j * x j + Z.abs (x d - x j) + Z.abs (x j - x d)) =
          sigma d (fun j => weight (d + 1) j * x j + 2 * x d)) as E.
  { rewrite !sigma_add, sigma_const in E by easy. unfold weight at 3. lia. }
  apply sigma_eq. intros j ?. pose proof (rises_further 0 (d + 1) x j d sorted). unfold weight. lia.
Qed.

Lemma of_groups d N c : 2 <= d -> 1 <= N ->
  F d (fun j => groups d N j c) = sigma d (fun j => weight d j * groups d N j c).
Proof.
  intros. apply when_sorted; [lia|]. intros j Hj. pose proof (groups_rise d N c ltac:(lia) j Hj).
  pose proof (Z.div_pos N d). cbv beta in *. lia.
Qed.

Lemma by_groups d N : 2 <= d -> 1 <= N -> formula d N = sigma d (fun j => weight d j * sigma N (groups d N j)).
Proof.
  intros. unfold formula. rewrite sigma_blocks by lia. apply sigma_eq. intros. rewrite <- sigma_mul.
  apply sigma_eq. intros. now rewrite quotient_is.
Qed.

Lemma worth_of_groups d N : 2 <= d -> 1 <= N -> formula d N = worth N (F d) (groups d N).
Proof.
  intros. rewrite by_groups by easy. erewrite sigma_eq by (intros; symmetry; apply sigma_mul).
  rewrite sigma_swap. apply sigma_eq. intros. now rewrite of_groups.
Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. apply dealt with (groups d N); auto using is_symmetric; try apply groups_hold; try lia.
  now rewrite worth_of_groups.
Qed.

Definition potential d N v := sigma (d - 1) (fun k => 2 * Z.abs (v - groups d N (k + 1) 0)).

(* The potential is convex, and its slope across group j is that group's weight. *)
Lemma tangent d N j c v : 0 <= j < d -> 0 <= c < N ->
  weight d j * (v - groups d N j c) <= potential d N v - potential d N (groups d N j c).
Proof.
  intros. unfold potential. rewrite <- sigma_sub. set (y := groups d N j c).
  transitivity (sigma (d - 1) (fun k => 4 * (v - y) * Z.b2z ((0 <=? k) && (k <? j)) - 2 * (v - y))).
  - rewrite sigma_sub, sigma_mul, sigma_interval, sigma_const by lia.
    replace (Z.max 0 _) with j by lia. unfold weight. lia.
  - apply sigma_le. intros k ?. destruct (Z_lt_le_dec k j);
      [enough (groups d N (k + 1) 0 <= y) by (cases; lia) | enough (y <= groups d N (k + 1) 0) by (cases; lia)];
      apply Z.div_le_mono; nia.
Qed.

(* Each column of the groups has the greatest excess over the potentials. *)
Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros. pose (excess x := sigma d (fun j => weight d j * x j) - sigma d (fun j => potential d N (x j))).
  assert (tight : forall x c, 0 <= c < N -> excess x <= excess (fun j => groups d N j c)).
  { intros x c Hc. unfold excess. rewrite <- !sigma_sub. apply sigma_le. intros j Hj.
    pose proof (tangent d N j c (x j) Hj Hc). lia. }
  apply sorted_suffice with 1 (excess (fun j => groups d N j 0)) (potential d N);
    auto using is_symmetric; try lia.
  - intros x _ sorted. specialize (tight x 0 ltac:(lia)). unfold excess at 1 in tight.
    rewrite when_sorted by (easy || lia). lia.
  - rewrite <- (groups_hold d N), <- sigma_const, <- sigma_add, Z.mul_1_l, worth_of_groups by lia.
    apply sigma_le. intros c Hc. specialize (tight (fun j => groups d N j 0) c Hc).
    unfold excess at 2 in tight. rewrite of_groups by easy. lia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Lemma formula_quickly d N : 2 <= d -> 1 <= N -> formula d N =
  let D n := let a := n / d in (2 * n * a - d * a * (a + 1)) / 2 in
  sigma d (fun j => weight d j * (D (j * N + N) - D (j * N))).
Proof.
  intros. rewrite by_groups by easy. apply sigma_eq. intros j ?. rewrite <- !depths_quickly by nia.
  unfold depths, groups. rewrite sigma_split by nia. f_equal. lia.
Qed.

Ltac evaluate := rewrite formula_quickly by lia; vm_compute; reflexivity.

Lemma weights_of_line d a c : 0 <= d -> 3 * sigma d (fun j => weight d j * (j * a + c)) = a * d * (d * d - 1).
Proof.
  intro Hd. enough (forall n, 0 <= n -> 3 * sigma n (fun j => weight d j * (j * a + c)) =
    2 * a * (n - 1) * n * (2 * n - 1) + 3 * (2 * c - (d - 1) * a) * n * (n - 1) - 6 * (d - 1) * c * n) as E.
  { rewrite E by easy. ring. }
  apply count_up; [rewrite sigma_0; ring|]. intros n ? IH.
  rewrite sigma_succ, Z.mul_add_distr_l, IH by easy. unfold weight. ring.
Qed.

Lemma growth d : 2 <= d -> grows_like (formula d) (d * d - 1) 3.
Proof.
  exists (6 * d * d). intros N ?. rewrite worth_of_groups by easy. unfold worth.
  rewrite <- sigma_mul, !(Z.mul_comm _ N), <- (sigma_const (N * _) N), <- sigma_sub by lia.
  apply sigma_abs; [lia|]. intros c _. rewrite of_groups by easy.
  pose proof (weights_of_line d N c ltac:(lia)) as line.
  assert (E : Z.abs (sigma d (fun j => d * (weight d j * groups d N j c) - weight d j * (j * N + c)))
              <= d * (2 * d * d)).
  { apply sigma_abs; [lia|]. intros j ?. unfold groups. divide (j * N + c) d.
    replace (_ - _) with (weight d j * - ((j * N + c) mod d)) by nia. rewrite Z.abs_mul.
    apply Z.mul_le_mono_nonneg; unfold weight; lia. }
  rewrite sigma_sub, sigma_mul in E. apply Z.abs_le. split; apply (Z.mul_le_mono_pos_l _ _ d); lia.
Qed.

Lemma in_order d : 2 <= d -> (d * d - 1) * d <= 3 * F d (fun i => i).
Proof.
  intro. rewrite when_sorted by (unfold rises_by; lia).
  rewrite (sigma_eq d _ (fun j => weight d j * (j * 1 + 0))), weights_of_line; lia.
Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia. in_Q (2 <= D).
  assert (is_ratio (B D) (D * D - 1) 3) by (split; [lia | unfold B; push; field; lra]).
  apply (limits_by d (F D) (formula D) _ (D * D - 1) 3 _ (D * D - 1) 3); auto using whole, growth.
  - intros. now apply maximum.
  - apply bounded_by_growth with (formula D); auto using bounded, growth.
  - apply reached_in_turn with D; auto using is_symmetric, in_order. lia.
Qed.
