(* Long-run means of whole numbers. *)

Definition vanishes g := forall m, 0 < m -> eventually (fun T => m * Z.abs (sigma T g) <= T). (* mean 0 *)

Lemma vanishes_zero f : (forall t, 0 <= t -> f t = 0) -> vanishes f.
Proof.
  intros H m ?. exists 0. intros. rewrite (sigma_eq T f (fun _ => 0)), sigma_zero; [lia|].
  intros. now apply H.
Qed.

Lemma vanishes_with j k g h f : vanishes g -> vanishes h ->
  (forall t, 0 <= t -> f t = j * g t + k * h t) -> vanishes f.
Proof.
  intros Hg Hh E m ?.
  destruct (Hg (2 * m * Z.abs j + 1) ltac:(nia)) as (a & Ha), (Hh (2 * m * Z.abs k + 1) ltac:(nia)) as (b & Hb).
  exists (Z.max a b). intros T ?. specialize (Ha T ltac:(lia)). specialize (Hb T ltac:(lia)).
  rewrite (sigma_eq T f (fun t => j * g t + k * h t)), sigma_add, !sigma_mul by (intros; now apply E).
  pose proof (Z.abs_triangle (j * sigma T g) (k * sigma T h)) as triangle. rewrite !Z.abs_mul in triangle.
  apply (Z.mul_le_mono_nonneg_l _ _ m) in triangle; lia.
Qed.

Lemma vanishes_times k g f : vanishes g -> (forall t, 0 <= t -> f t = k * g t) -> vanishes f.
Proof. intros H E. apply (vanishes_with k 0 g g); auto. intros. rewrite E; lia. Qed.

Lemma vanishes_sigma g : forall n, 0 <= n -> (forall i, 0 <= i < n -> vanishes (g i)) ->
  vanishes (fun t => sigma n (fun i => g i t)).
Proof.
  refine (count_up _ _ _); [intro; now apply vanishes_zero|]. intros n ? IH all.
  eapply (vanishes_with 1 1); [apply IH; intros; apply all; lia | apply (all n); lia|].
  intros. rewrite sigma_succ; lia.
Qed.

Lemma vanishes_later g i : 0 <= i -> vanishes g -> vanishes (fun t => g (t + i)).
Proof.
  intros ? Hg m ?. destruct (Hg (2 * m) ltac:(lia)) as (a & Ha).
  exists (Z.max a (i + 2 * m * Z.abs (sigma i g))). intros T ?. specialize (Ha (i + T) ltac:(lia)).
  rewrite sigma_split, (sigma_eq T _ (fun t => g (t + i))) in Ha by (nia || (intros; f_equal; lia)).
  assert (E : Z.abs (sigma T (fun t => g (t + i))) <=
              Z.abs (sigma i g + sigma T (fun t => g (t + i))) + Z.abs (sigma i g)) by lia.
  apply (Z.mul_le_mono_nonneg_l _ _ m) in E; lia.
Qed.

Lemma vanishes_in_blocks P c g : 0 < P -> (forall t, Z.abs (g t) <= c) ->
  vanishes (fun q => sigma P (fun r => g (q * P + r))) -> vanishes g.
Proof.
  intros ? small blocks m ?. destruct (blocks (2 * m) ltac:(lia)) as (a & Ha).
  assert (0 <= c) by (specialize (small 0); lia).
  exists (Z.max (P * a) (2 * m * (P * c))). intros T ?. assert (0 <= T) by nia.
  assert (0 <= T / P <= T) by (divide T P; nia).
  specialize (Ha (T / P) ltac:(apply Z.div_le_lower_bound; lia)). rewrite <- sigma_blocks in Ha by lia.
  divide T P. assert (E : Z.abs (sigma T g) <= Z.abs (sigma (T / P * P) g) + P * c).
  { replace T with (T / P * P + T mod P) at 1 by lia. rewrite sigma_split by lia.
    pose proof (sigma_abs (T mod P) (fun t => g (T / P * P + t)) c ltac:(lia) (fun t _ => small _)).
    assert (T mod P * c <= P * c) by nia. lia. }
  apply (Z.mul_le_mono_nonneg_l _ _ m) in E; lia.
Qed.

Lemma vanishes_periodic P g : 0 < P -> vanishes (fun t => P * g (t mod P) - sigma P g).
Proof.
  intro. pose (f r := P * g r - sigma P g).
  apply (vanishes_in_blocks P (sigma P (fun r => Z.abs (f r)))); [easy | |].
  - intro t. apply (sigma_term P (fun r => Z.abs (f r))); [lia | now apply Z.mod_pos_bound].
  - apply vanishes_zero. intros. rewrite (sigma_eq P _ f) by (intros; now rewrite remainder_is).
    unfold f. rewrite sigma_sub, sigma_mul, sigma_const; lia.
Qed.

Lemma large c e : (0 < e)%Q -> exists m, 0 < m /\ (c <= inject_Z m * e)%Q.
Proof.
  intro. destruct (Qarchimedean (c / e)) as (m & Hm). exists (Zpos m). split; [easy|].
  assert (c == c / e * e)%Q by (field; lra). change (Zpos m # 1) with (inject_Z (Zpos m)) in Hm. nra.
Qed.

Lemma mean_times y T : 0 < T -> (mean y T * inject_Z T == sum (map y (range T)))%Q.
Proof. intro. in_Q (0 < T). unfold mean. field. lra. Qed.

Definition is_ratio l p q := 0 < q /\ (l * inject_Z q == inject_Z p)%Q.

Lemma vanishes_iff y g l p q : is_ratio l p q -> (forall t, 0 <= t -> (y t == inject_Z (g t))%Q) ->
  vanishes (fun t => q * g t - p) <-> tends_to (mean y) l.
Proof.
  intros [? ratio] whole. in_Q (1 <= q).
  assert (error : forall T, 0 < T -> (inject_Z (Z.abs (sigma T (fun t => (q * g t - p)%Z))) ==
                                     Qabs (mean y T - l) * inject_Z q * inject_Z T)%Q).
  { intros T HT. rewrite sigma_sub, sigma_mul, sigma_const by lia.
    change (inject_Z (Z.abs ?s)) with (Qabs (inject_Z s)). in_Q (0 < T). unfold sigma.
    rewrite <- (sum_of_whole y g), <- mean_times, <- ratio
      by (easy || (intros t Ht; apply in_range in Ht; now apply whole)).
    rewrite <- (Qabs_pos (inject_Z q)) at 3 by lra. rewrite <- (Qabs_pos (inject_Z T)) at 3 by lra.
    rewrite <- !Qabs_Qmult. apply Qabs_wd. ring. }
  split.
  - intros H0 e He. destruct (large 1 e He) as (m & Hm & ?), (H0 m Hm) as (a & Ha).
    exists (Z.max 1 a). intros T ?. specialize (Ha T ltac:(lia)). in_Q (0 < T). in_Q (0 < m).
    rewrite Zle_Qle, inject_Z_mult, error in Ha by lia.
    pose proof (Qabs_nonneg (mean y T - l)). set (x := Qabs _) in *.
    assert (inject_Z m * x * inject_Z q <= 1)%Q by nra.
    assert (0 <= inject_Z m * x)%Q by nra. assert (inject_Z m * x <= 1)%Q by nra. nra.
  - intros H0 m ?. in_Q (0 < m * q). destruct (H0 (/ (inject_Z m * inject_Z q))%Q) as (a & Ha).
    { now apply Qinv_lt_0_compat. }
    exists (Z.max 1 a). intros T ?. specialize (Ha T ltac:(lia)). in_Q (0 < T).
    rewrite Zle_Qle, inject_Z_mult, error by lia.
    pose proof (Qmult_inv_r (inject_Z m * inject_Z q) ltac:(lra)).
    assert (inject_Z m * inject_Z q * Qabs (mean y T - l) <= 1)%Q by nra. nra.
Qed.

Lemma mean_at_most n y g k z T : 0 < T -> 0 <= k -> (forall t, 0 <= t -> (n * y t <= inject_Z (g t))%Q) ->
  k * sigma T g <= T * z -> (inject_Z k * n * mean y T <= inject_Z z)%Q.
Proof.
  intros HT ? each ?. in_Q (k * sigma T g <= T * z). in_Q (0 < T). in_Q (0 <= k).
  assert (E : (n * sum (map y (range T)) <= inject_Z (sigma T g))%Q).
  { assert (all : forall t, In t (range T) -> 0 <= t) by (intro; rewrite in_range; lia).
    unfold sum, sigma. clear - each all. induction (range T) as [|t l IH]; cbn [map fold_right]; push; [lra|].
    specialize (each t (all t ltac:(now left))). specialize (IH ltac:(intros; apply all; now right)). lra. }
  rewrite <- mean_times in E by easy. apply (Qmult_le_l _ _ (inject_Z T)); [easy|].
  assert (inject_Z k * (n * (mean y T * inject_Z T)) <= inject_Z k * inject_Z (sigma T g))%Q by nra. lra.
Qed.
