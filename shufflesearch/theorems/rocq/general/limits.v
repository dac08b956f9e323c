(* The limits. B takes a bound on all words over fine grids, and one cycle. C takes the maximum's growth. *)

Definition windows T (F : (Z -> Z) -> Z) (v : Z -> Z) := sigma T (fun t => F (fun i => v (t + i))).

(* Like potentials, but they need only pay for the windows of a word in the long run. *)
Definition pays_for_words d N F M := exists k level (u : Z -> Z -> Z), 0 < k /\
  (forall v, (forall t, 0 <= v t < N) -> exists c, forall T, 0 <= T ->
     k * windows T F v <= c + windows T (fun x => level + sigma d (fun i => u i (x i))) v) /\
  N * level + sigma d (fun i => sigma N (u i)) <= k * M.

Lemma potentials_pay d N F M : potentials d N F M -> pays_for_words d N F M.
Proof.
  intros (k & level & u & ? & columns & ?). exists k, level, u. repeat split; auto.
  intros v Hv. exists 0. intros. unfold windows. rewrite <- sigma_mul. apply sigma_le.
  intros. apply columns. intros i _. apply Hv.
Qed.

Lemma rounded_windows d N F M x : 0 <= d -> 0 < N -> pays_for_words d N F M -> uniformly_distributed x ->
  eventually (fun T => N * windows T F (rounded N x) <= T * (M + 1)).
Proof.
  intros Hd HN (k & level & u & ? & words & total) Hx.
  destruct (words (rounded N x)) as (c & bound); [unfold rounded; lia|].
  destruct (vanishes_sigma (fun i t => N * u i (rounded N x (t + i)) - sigma N (u i)) d Hd) with (m := 2)
    as (a & Ha); [|easy|].
  { intros i ?. apply (vanishes_later (fun t => N * u i (rounded N x t) - sigma N (u i))); [easy|].
    now apply rounded_evenly. }
  exists (Z.max (Z.max 0 a) (2 * N * c)). intros T ?.
  specialize (Ha T ltac:(lia)). specialize (bound T ltac:(lia)).
  erewrite sigma_eq in Ha by (intros; rewrite sigma_sub, sigma_mul; reflexivity).
  unfold windows at 2 in bound. rewrite sigma_add, sigma_const in bound by lia.
  rewrite sigma_sub, sigma_mul, sigma_const in Ha by lia.
  apply (Z.mul_le_mono_nonneg_l _ _ N) in bound; [|lia]. apply (Z.mul_le_mono_nonneg_l _ _ T) in total; [|lia].
  assert (T <= k * T) by nia. apply (Z.mul_le_mono_pos_l _ _ k); lia.
Qed.

Lemma window_is (x : Z -> Q) t d : map x (upward t d) = map (fun i => x (t + i)) (range (Z.of_nat d)).
Proof. unfold range. now rewrite Nat2Z.id, <- (map_map (Z.add t)), <- upward_shift, Z.add_0_r. Qed.

Definition bounded_by d F p q := exists c, forall size, 0 < size ->
  exists N M, size <= N /\ pays_for_words d N F M /\ q * M <= p * N * N + c * N.

Lemma never_better d F b p q e x : approximates (Z.of_nat d) F -> is_ratio b p q ->
  bounded_by (Z.of_nat d) F p q -> (0 < e)%Q -> uniformly_distributed x ->
  eventually (fun T => (average d x T <= b + e)%Q).
Proof.
  intros (L & ? & HF) [? ratio] (c & grids) He Hx.
  destruct (large (inject_Z (c + q + q * L)) e He) as (size & Hs & fine).
  destruct (grids size Hs) as (N & M & ? & pays & ?).
  destruct (rounded_windows (Z.of_nat d) N F M x) as (a & Ha); auto; try lia.
  exists (Z.max 1 a). intros T ?. specialize (Ha T ltac:(lia)). in_Q (0 < N).
  assert (E : (inject_Z q * inject_Z N * average d x T <= inject_Z (p * N + (c + q + q * L)))%Q).
  { apply mean_at_most with (g := fun t => F (fun i => rounded N x (t + i)) + L); try lia.
    - intros t ?. rewrite window_is.
      destruct (HF (inject_Z N) 0%Q 1%Q (fun i => x (t + i)) (fun i => rounded N x (t + i))); try (push; lra).
      intros i ?. destruct (rounded_is N x (t + i)); [lia | apply Hx; lia | lra].
    - rewrite sigma_add, sigma_const by lia. fold (windows T F (rounded N x)).
      apply (Z.mul_le_mono_pos_l _ _ N); [lia|]. apply (Z.mul_le_mono_nonneg_l _ _ q) in Ha; [|lia].
      assert (E : q * (M + 1) <= p * N * N + c * N + q * N) by nia.
      apply (Z.mul_le_mono_nonneg_l _ _ T) in E; lia. }
  rewrite inject_Z_plus, (inject_Z_mult p), <- ratio in E. set (slack := inject_Z (c + _ + _)) in *.
  in_Q (size <= q * N). in_Q (0 < q * N). apply (Qmult_le_l _ _ (inject_Z q * inject_Z N)); [easy|].
  assert (inject_Z size * e <= inject_Z q * inject_Z N * e)%Q by now apply Qmult_le_r. lra.
Qed.

Definition reached_by F p q := exists n v, 0 < n /\ cycle n v /\ p * n * n <= q * windows n F v.

(* The offset cancels, except in the last d windows of each round. *)
Lemma spread_windows d F : approximates (Z.of_nat d) F -> exists loss, forall n v K, 0 < n -> 0 < K ->
  cycle n v -> eventually (fun T =>
  (inject_Z (K * windows n F v - loss) <= inject_Z (K * n) * inject_Z n * average d (spread n v K) T)%Q).
Proof.
  intros (L & ? & HF). set (D := Z.of_nat d) in *. exists (L * D + 1). intros n v K Hn HK [_ periodic].
  set (P := K * n). assert (HP : 0 < P) by lia. pose (late r := Z.b2z ((P - D <=? r) && (r <? P))).
  pose (G r := F (fun i => v (r mod n + i)) - L * late r).
  assert (K * windows n F v - L * D <= sigma P G).
  { unfold G, late, P, windows. rewrite sigma_sub, sigma_mul, sigma_interval by lia.
    rewrite (sigma_remainders K n (fun r => F (fun i => v (r + i)))) by lia.
    apply Z.sub_le_mono_l, Z.mul_le_mono_nonneg_l; lia. }
  destruct (vanishes_periodic P G HP 1 ltac:(lia)) as (a & Ha). exists (Z.max 1 a). intros T ?.
  specialize (Ha T ltac:(lia)). rewrite sigma_sub, sigma_mul, sigma_const in Ha by lia.
  enough (inject_Z P * - inject_Z n * average d (spread n v K) T <=
          inject_Z (- (K * windows n F v - (L * D + 1))))%Q as E by (rewrite inject_Z_opp in E; lra).
  apply mean_at_most with (g := fun t => -1 * G (t mod P)); try lia; [|rewrite sigma_mul; nia].
  intros t ?. rewrite window_is. fold D. divide t P. set (r := t mod P) in *.
  replace (-1 * G r) with (L * late r - F (fun i => v (r mod n + i))) by (unfold G; lia). in_Q (0 < n).
  destruct (HF (inject_Z n) (ramps (t / P)) (inject_Z (late r)) (fun i => spread n v K (t + i))
               (fun i => v (r mod n + i))); try lra.
  - unfold late. cases; push; lra.
  - intros i ?. rewrite spread_is by easy. fold P. divide r n.
    rewrite <- (periodic (r mod n + i) (t / P * K + r / n)).
    replace ((t / P * K + r / n) * n + (r mod n + i)) with (t + i) by (unfold P in *; lia).
    pose proof (ramps_within (t / P) ltac:(apply Z.div_pos; lia)).
    pose proof (ramps_within ((t + i) / P) ltac:(apply Z.div_pos; lia)).
    unfold late. cases; try lia; push; [lra|].
    replace (t + i) with (t / P * P + (r + i)) by lia. rewrite quotient_is by lia. lra.
Qed.

Lemma nearly_reached d F b p q e : approximates (Z.of_nat d) F -> is_ratio b p q -> reached_by F p q ->
  (0 < e)%Q -> exists x, uniformly_distributed x /\ eventually (fun T => (b - e <= average d x T)%Q).
Proof.
  intros HF [? ratio] (n & v & Hn & Hv & ?) He. destruct (spread_windows d F HF) as (loss & runs).
  destruct (large (inject_Z loss) e He) as (K & HK & ?), (runs n v K Hn HK Hv) as (a & Ha).
  exists (spread n v K). split; [now apply spread_is_uniform|]. exists a. intros T HT.
  generalize (Ha T HT). push. intro. in_Q (0 < q). in_Q (0 < K).
  assert (E : (b * inject_Z n * inject_Z n <= inject_Z (windows n F v))%Q).
  { in_Q (p * n * n <= q * windows n F v). rewrite <- ratio in *. nra. }
  apply (Qmult_le_l _ _ (inject_Z K)) in E; [|easy]. assert (1 <= n * n) by nia.
  in_Q (K <= K * n * n). in_Q (0 < K * n * n).
  apply (Qmult_le_l _ _ (inject_Z K * inject_Z n * inject_Z n)); [easy|].
  assert (inject_Z K * e <= inject_Z K * inject_Z n * inject_Z n * e)%Q by now apply Qmult_le_r. lra.
Qed.

Definition grows_like (M : Z -> Z) p q := exists c, forall N, 1 <= N -> Z.abs (q * M N - p * N * N) <= c * N.

Lemma growth_tends M c p q : is_ratio c p q -> grows_like M p q ->
  tends_to (fun N => inject_Z (M N) / inject_Z (N * N))%Q c.
Proof.
  intros [? ratio] (k & grows) e He. destruct (large (inject_Z k) e He) as (size & ? & ?).
  exists size. intros N ?. specialize (grows N ltac:(lia)). in_Q (0 < N).
  set (y := (_ / _)%Q).
  assert (E : (inject_Z (M N) == y * inject_Z N * inject_Z N)%Q) by (unfold y; push; field; lra).
  clearbody y. in_Q (q * M N - p * N * N <= k * N). in_Q (p * N * N - q * M N <= k * N).
  rewrite E, <- ratio in *. in_Q (size <= q * N). in_Q (0 < q * N).
  assert (inject_Z size * e <= inject_Z q * inject_Z N * e)%Q by now apply Qmult_le_r.
  apply Qabs_case; intros _; apply (Qmult_le_l _ _ (inject_Z q * inject_Z N)); try easy;
    apply Qle_trans with (inject_Z k); try lra; apply (Qmult_le_l _ _ (inject_Z N)); lra.
Qed.

(* B <= C. *)
Lemma bounded_by_growth d F M p q : (forall N, 1 <= N -> potentials d N F (M N)) -> grows_like M p q ->
  bounded_by d F p q.
Proof.
  intros bound (c & grows). exists c. intros N ?. exists N, (M N). specialize (grows N ltac:(lia)).
  repeat split; [lia | apply potentials_pay, bound |]; lia.
Qed.

Theorem limits_by d F M b p q c p' q' : approximates (Z.of_nat d) F ->
  (forall N, 1 <= N -> Any.maximum_is d N (inject_Z (M N))) ->
  is_ratio b p q -> bounded_by (Z.of_nat d) F p q -> reached_by F p q ->
  is_ratio c p' q' -> grows_like M p' q' -> limits_are d b c.
Proof.
  intros. split.
  - intros e ?. split; [intros; now apply never_better with F p q | now apply nearly_reached with F p q].
  - exists (fun N => inject_Z (M N)). split; [easy | now apply growth_tends with p' q'].
Qed.

Lemma same_limits d b c b' c' : limits_are d b c -> (b == b')%Q -> (c == c')%Q -> limits_are d b' c'.
Proof.
  unfold limits_are, best_average_is, tends_to, eventually. intros H Eb Ec.
  setoid_rewrite <- Eb. setoid_rewrite <- Ec. exact H.
Qed.

(* A symmetric objective sees the same values in every window of 0, 1, ..., d - 1, 0, 1, ... *)
Lemma reached_in_turn d F p q : 0 < d -> symmetric d F -> p * d <= q * F (fun i => i) -> reached_by F p q.
Proof.
  intros Hd HF ?. exists d, (fun t => (0 + t) mod d).
  split; [easy | split; [now apply (cycle_of d (fun t => t))|]]. unfold windows.
  rewrite (sigma_eq d _ (fun _ => F (fun i => i))), sigma_const; [nia | lia|].
  intros t _. apply (HF (fun i => i)), rotation.
Qed.
